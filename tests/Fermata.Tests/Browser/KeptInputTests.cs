using System.Diagnostics;
using System.Security.Cryptography;
using System.Text.RegularExpressions;

namespace Fermata.Tests.Browser;

public sealed class KeptInputTests(World world)
{
    [Theory]
    [InlineData("/attach", false, false)]
    [InlineData("/attach-guarded", true, true)]
    public async Task OneForm_SurvivesEveryRefusal_SaysWhy_AndKeepsItsText(string path, bool hasFile, bool onKestrel)
    {
        var site = await (onKestrel ? world.OnKestrel : world).RealAsync();
        await using var tab = await world.NewTabAsync(site.Url);
        var context = tab.Page.Context;
        await tab.Page.APIRequest.GetAsync("/api/sign-in/ada");
        await tab.Page.GotoAsync(path);
        await tab.HydratedAsync("form");

        await FillAsync();
        await context.SetOfflineAsync(true);
        await FailsAsync("offline");
        await context.SetOfflineAsync(false);
        await SucceedsAsync();

        await tab.Page.RouteAsync(
            $"**{path}",
            route => route.FulfillAsync(new() { Status = 503 }),
            new() { Times = 1 }
        );
        await FailsAsync("busy");
        await SucceedsAsync();

        await context.ClearCookiesAsync();
        await FailsAsync("unauthenticated");
        await tab.Page.APIRequest.GetAsync("/api/sign-in/ada");

        await tab.Page.RouteAsync(
            $"**{path}",
            route =>
                route.ContinueAsync(
                    new()
                    {
                        Headers = new Dictionary<string, string>(route.Request.Headers) { ["fermata-build"] = "old" },
                    }
                ),
            new() { Times = 1 }
        );
        await FailsAsync("outdated");

        await ChooseAsync(12_000_000);
        await FailsAsync("too-large");
        await Expect(tab["p"]).ToContainTextAsync("Choose a smaller file");
        Assert.Equal(1, tab.Loads);

        async Task FillAsync()
        {
            await tab["[name=text]"].FillAsync("a long thought");
            await (hasFile ? ChooseAsync(300_000) : Task.CompletedTask);
        }

        Task ChooseAsync(int bytes) =>
            tab["[name=file]"]
                .EvaluateAsync(
                    "(input, bytes) => { const chosen = new DataTransfer(); chosen.items.add(new File([new Uint8Array(bytes)], 'é.bin')); input.files = chosen.files }",
                    bytes
                );

        async Task FailsAsync(string code)
        {
            await tab["button"].ClickAsync();
            await tab.SeesAsync("output", code);
            await Expect(tab["button"]).ToBeEnabledAsync();
            await Expect(tab["[name=text]"]).ToHaveValueAsync("a long thought");
        }

        async Task SucceedsAsync()
        {
            await tab["button"].ClickAsync();
            await Expect(tab["output"]).ToContainTextAsync(hasFile ? "a long thought é.bin 300000" : "a long thought");
            await Expect(tab["[name=text]"]).ToHaveValueAsync("");
            await FillAsync();
        }
    }

    [Fact]
    public async Task WithoutJavaScript_TheSameFormWorks()
    {
        var site = await world.RealAsync();
        var cookie = await site.SignInAsync();
        var page = await site.GetAsync("/attach");

        Assert.Equal(
            "invalid",
            (await site.PostAsync("/attach", Forms.From(page, ("text", "x")), cookie)).TextOf("output")
        );
        Assert.Equal(
            "/?result=invalid",
            (await site.PostAsync("/attach", Forms.From(page, ("direct", "")), cookie)).Header("Location")
        );
    }

    [Fact]
    public async Task UploadHasBrokenOff_AskingWhyRunsNoAction()
    {
        var site = await world.RealAsync();
        Assert.Equal(
            HttpStatusCode.RequestEntityTooLarge,
            (await site.PostAsync("/attach", null, "Fermata-Size: 12000000")).Status
        );
        Assert.Equal("", (await site.PostAsync("/attach", null, "Fermata-Size: 12")).Text);
    }

    [Fact]
    public async Task HundredMegabytes_ReachCSharpWhole_InLittleMemory_AndAnActionCanStillReadAFile()
    {
        var setup = SiteSetup.Real();
        setup.Settings["Fermata__MaxBodyBytes"] = "110000000";
        await using var site = await world.OnKestrel.StartAsync(setup);
        var cookie = await site.SignInAsync();
        var page = await site.GetAsync("/attach");
        int[] processes = [site.WorkerId, .. await site.ProcessIdsAsync()];
        var content = new byte[100_000_000];
        new Random(1).NextBytes(content);
        await PostAsync(1_000_000, ("text", "warm"));

        var before = Peak();
        var reply = await PostAsync(content.Length, ("text", "big"));

        Console.WriteLine($"A file of 100 MB raised the peak memory by {(Peak() - before) / 1_000_000} MB.");
        Assert.Equal(
            $"big a.bin 100000000 {Convert.ToHexString(SHA256.HashData(content))[..8]}",
            reply.TextOf("output")
        );
        Assert.InRange(Peak() - before, long.MinValue, 50_000_000);
        Assert.Equal($"/?result={content[999_999]}", (await PostAsync(1_000_000, ("read", ""))).Header("Location"));

        long Peak() => processes.Sum(id => Process.GetProcessById(id).PeakWorkingSet64);

        Task<Reply> PostAsync(int bytes, (string, string) field)
        {
            var form = Forms.From(page, field);
            var file = new ByteArrayContent(content, 0, bytes);
            file.Headers.ContentDisposition = new("form-data") { Name = "\"file\"", FileName = "\"a.bin\"" };
            form.Add(file);
            return site.PostAsync("/attach", form, cookie);
        }
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task MessageInTempData_ShowsOnce_ButStaysUntilItIsRead(bool scripts)
    {
        var site = await world.RealAsync();
        await using var tab = await world.NewTabAsync(site.Url, userAgent: scripts ? null : "Googlebot");
        var page = await site.GetAsync("/");
        var flashed = await site.PostAsync("/", Forms.From(page, ("do", "flash"), ("with", "note"), ("tell", "")));
        await tab.Page.Context.AddCookiesAsync([CookieOf(flashed, site)]);

        string[] seen = [await ReadAsync("peekFlash"), await ReadAsync("takeFlash"), await ReadAsync("takeFlash")];
        Assert.Equal(["set", "set", "null"], seen);

        var atOnce = await site.PostAsync(
            "/?do=takeFlash&with=note",
            Forms.From(page, ("do", "flash"), ("with", "note"))
        );
        Assert.Equal("set", atOnce.TextOf("#result"));
        Assert.DoesNotMatch(new Regex("TempData\\w*=[^;]"), atOnce.Header("Set-Cookie") ?? "");

        async Task<string> ReadAsync(string how)
        {
            await tab.Page.GotoAsync($"/?do={how}&with=note");
            return (await tab["#result"].TextContentAsync())!;
        }
    }

    private static Microsoft.Playwright.Cookie CookieOf(Reply reply, RunningSite site)
    {
        var pair = reply
            .Headers("Set-Cookie")
            .Single(cookie => cookie.Contains("TempData"))
            .Split(';')[0]
            .Split('=', 2);
        return new()
        {
            Name = pair[0],
            Value = pair[1],
            Url = site.Url.ToString(),
        };
    }
}
