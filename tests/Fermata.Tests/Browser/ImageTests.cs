using Fermata.Cli;

namespace Fermata.Tests.Browser;

[Collection(Lanes.OwnSites)]
public sealed class ImageTests(World world)
{
    private const string Page = """
        import { Image } from "@fermata/react/image";
        import photo from "../photo.JPG?image";
        export default function Page() {
          return <>
            <meta name="viewport" content="width=device-width" />
            <Image id="first" src={photo} alt="First" sizes="100vw" priority />
            <p style={{ height: 9000 }}>Below</p>
            <Image id="far" src={photo} alt="Far" width={100} />
          </>;
        }
        """;

    // Red at its left, with grain and shapes that cost a codec about as much as a photo's.
    private const string DrawPhoto = """
        () => {
          const canvas = Object.assign(document.createElement("canvas"), { width: 4000, height: 3000 });
          const pen = canvas.getContext("2d");
          let state = 1;
          const random = (count) => ((state = (Math.imul(state, 1664525) + 1013904223) >>> 0) >>> 8) % count;
          for (let dot = 0; dot < 60000; dot++) {
            const size = 3 + 40000 / (dot + 40);
            pen.fillStyle = `rgb(${random(200)} ${random(200)} ${random(200)} / 40%)`;
            pen.fillRect(random(4000), random(3000), size * (1 + random(4)), size * (1 + random(4)));
          }
          pen.fillStyle = "red";
          pen.fillRect(0, 0, 200, 3000);
          return canvas.toDataURL("image/jpeg", 0.95).split(",")[1];
        }
        """;

    private const string Look = """
        async () => {
          const image = document.querySelector("#first");
          const pen = new OffscreenCanvas(1, 1).getContext("2d");
          pen.drawImage(await createImageBitmap(await (await fetch(image.currentSrc)).blob(), 300, 5, 1, 1), 0, 0);
          const shifts = new PerformanceObserver(() => {});
          shifts.observe({ type: "layout-shift", buffered: true });
          const files = performance.getEntriesByType("resource").filter((file) => file.name.endsWith(".webp") && file.initiatorType !== "fetch");
          return [shifts.takeRecords().length, files.length, files[0].encodedBodySize, pen.getImageData(0, 0, 1, 1).data[0]];
        }
        """;

    // An EXIF segment that says only: turn it right.
    private static readonly byte[] Turned = Convert.FromHexString(
        "FFE100224578696600004D4D002A00000008000101120003000000010006000000000000"
    );

    [Fact]
    public async Task TwelveMegapixels_TurnedByExif_AreSmallOnAPhone_Upright_AndShiftNothing()
    {
        using var app = Scratch.App(Page);
        await using (var studio = await world.NewTabAsync(new("http://127.0.0.1")))
        {
            var jpeg = Convert.FromBase64String(await studio.Page.EvaluateAsync<string>(DrawPhoto));
            await File.WriteAllBytesAsync(app["photo.JPG"], [.. jpeg[..2], .. Turned, .. jpeg[2..]]);
        }

        await using var site = await world.OnKestrel.StartAsync(
            new() { App = app.Folder, Settings = { ["Fermata__Pool__Size"] = "1" } }
        );
        var html = await site.GetAsync("/");
        Assert.Equal(
            "3000x4000",
            $"{html.Document.QuerySelector("#first")!.GetAttribute("width")}x{html.Document.QuerySelector("#first")!.GetAttribute("height")}"
        );
        Assert.Matches(@"as=""?image", html.Text + html.Header("Link"));

        await using var tab = await world.NewTabAsync(site.Url);
        var phone = await tab.Page.Context.NewCDPSessionAsync(tab.Page);
        await phone.SendAsync(
            "Emulation.setDeviceMetricsOverride",
            new()
            {
                ["width"] = 390,
                ["height"] = 844,
                ["deviceScaleFactor"] = 3,
                ["mobile"] = true,
            }
        );
        await tab.Page.GotoAsync("/");
        var seen = await tab.Page.EvaluateAsync<int[]>(Look);
        var (shifts, files, bytes, redAtTheTop) = (seen[0], seen[1], seen[2], seen[3]);
        TestContext.Current.SendDiagnosticMessage(
            $"A phone fetches {bytes} bytes of {new FileInfo(app["photo.JPG"]).Length}."
        );
        Assert.Equal((0, 1), (shifts, files));
        Assert.InRange(bytes, 10_000, 150_000);
        Assert.InRange(redAtTheTop, 240, 255);
        tab.AssertClean();
    }

    [Fact]
    public async Task VectorsAnimationsAndExtremeSizes_StayWhatTheyAre_AsDoesLightDark()
    {
        const string Draw =
            "([width, height]) => Object.assign(document.createElement('canvas'), { width, height }).toDataURL().split(',')[1]";
        using var app = Scratch
            .App(
                """
                import { Image } from "@fermata/react/image";
                import "../page.css";
                const files = Object.values(import.meta.glob("../*.{svg,png}", { query: "?image", eager: true, import: "default" }));
                export default () => files.map((file) => <Image key={file.src} src={file} alt="" priority />);
                """
            )
            .With("page.css", "img { color: light-dark(rgb(1, 2, 3), rgb(4, 5, 6)); }")
            .With("d.svg", """<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 30 20"><circle r="9" /></svg>""");
        await using var studio = await world.NewTabAsync(new("http://127.0.0.1"));
        await File.WriteAllBytesAsync(app["a.png"], await DrawAsync(600, 17_000));
        await File.WriteAllBytesAsync(app["b.png"], await DrawAsync(17_000, 2));

        // The chunk that makes a PNG an animation, after the header.
        var still = await DrawAsync(8, 8);
        byte[] animated =
        [
            .. still[..33],
            .. Convert.FromHexString("000000086163544C0000000100000000B42DE9A0"),
            .. still[33..],
        ];
        await File.WriteAllBytesAsync(app["c.png"], animated);

        await using var site = await world.OnKestrel.StartAsync(
            new() { App = app.Folder, Settings = { ["Fermata__Pool__Size"] = "1" } }
        );
        await using var tab = await world.NewTabAsync(site.Url);
        await tab.Page.GotoAsync("/");

        Assert.Equal(
            ["600x17000 png", "17000x2 webp", "8x8 png", "30x20 svg"],
            await tab["img"]
                .EvaluateAllAsync<string[]>(
                    "all => all.map(one => `${one.getAttribute('width')}x${one.getAttribute('height')} ${one.naturalWidth && one.src.split('.').at(-1)}`)"
                )
        );
        var kept = await tab.Page.APIRequest.GetAsync((await tab["img"].Nth(2).GetAttributeAsync("src"))!);
        Assert.Equal(animated, await kept.BodyAsync());
        await Expect(tab["img"].First).ToHaveCSSAsync("color", "rgb(1, 2, 3)");

        async Task<byte[]> DrawAsync(params int[] size) =>
            Convert.FromBase64String(await studio.Page.EvaluateAsync<string>(Draw, size));
    }

    [Fact]
    public async Task FileIsNoImage_TheBuildNamesIt()
    {
        using var app = Scratch.App(Page).With("photo.JPG", "Not a photo.");
        var log = new Lines();
        var failure = await Assert.ThrowsAsync<CommandException>(() =>
            Workspace.BuildBundleAsync(app.Folder, log.Add, default)
        );
        Assert.Contains("photo.JPG cannot be made into an image", failure.Message + log);
    }
}
