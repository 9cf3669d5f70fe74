using Microsoft.Playwright;

namespace Fermata.Bench;

/// <summary>What a visitor waits for, measured inside Chromium.</summary>
internal sealed class Browsing(IPlaywright playwright, IBrowser browser) : IAsyncDisposable
{
    private const string TimeALike = """
        () => new Promise((resolve) => {
          const before = document.querySelector("#like").textContent;
          const started = performance.now();
          new MutationObserver((_, observer) => {
            if (document.querySelector("#like")?.textContent === before) return;
            observer.disconnect();
            resolve(performance.now() - started);
          }).observe(document.body, { subtree: true, childList: true, characterData: true });
          document.querySelector("#like").click();
        })
        """;

    // It presses the theme's button until that has an effect.
    private const string WatchALoad = """
        window.figures = {};
        new PerformanceObserver((list) => (figures.largest = list.getEntries().at(-1).startTime)).observe({ type: "largest-contentful-paint", buffered: true });
        const pressing = setInterval(() => {
          const button = document.querySelector("header button");
          if (button?.textContent === "Dark") {
            figures.works = performance.now();
            clearInterval(pressing);
          } else button?.click();
        }, 20);
        """;

    private const string ReadALoad = """
        () => [
          performance.getEntriesByName("first-contentful-paint")[0].startTime,
          figures.largest,
          figures.works,
          performance.getEntries().reduce((sum, entry) => sum + (entry.transferSize ?? 0), 0) / 1000,
        ]
        """;

    private const string WatchTheHoles = """
        window.holes = new Promise((resolve) => {
          const look = () => ["#cart", "#picks"].every((hole) => document.querySelector(hole)?.checkVisibility()) && resolve(performance.now());
          new MutationObserver(look).observe(document, { subtree: true, childList: true, attributes: true });
        });
        window.paint = new Promise((resolve) =>
          new PerformanceObserver((list) => list.getEntriesByName("first-contentful-paint").forEach((entry) => resolve(entry.startTime))).observe({ type: "paint", buffered: true }));
        """;

    public static async Task<Browsing> StartAsync()
    {
        var playwright = await Playwright.CreateAsync();
        var launch = new BrowserTypeLaunchOptions
        {
            ExecutablePath = Environment.GetEnvironmentVariable("FERMATA_CHROMIUM"),
            Args = ["--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
        };
        return new(playwright, await playwright.Chromium.LaunchAsync(launch));
    }

    /// <summary>Milliseconds from a click to the changed page, with the visitor 100 ms away.</summary>
    public async Task<Sample> TimeActionsAsync(Uri url, int count)
    {
        await using var context = await browser.NewContextAsync(new() { UserAgent = Visits.UserAgent });
        var page = await context.NewPageAsync();
        await page.GotoAsync(url.ToString(), new() { WaitUntil = WaitUntilState.NetworkIdle });
        await ThrottleAsync(page, latency: 100, bytesPerSecond: -1);
        var times = new Sample();
        for (var click = 0; click < count; click++)
        {
            await Task.Delay(150);
            times.Add(await page.EvaluateAsync<double>(TimeALike));
        }

        return times;
    }

    /// <summary>With an empty cache, on Lighthouse's slow phone: first paint, largest paint and a working button in ms, and kilobytes.</summary>
    public async Task<double[]> LoadOnAPhoneAsync(Uri url)
    {
        await using var context = await browser.NewContextAsync(
            new()
            {
                UserAgent = Visits.UserAgent,
                ViewportSize = new() { Width = 412, Height = 823 },
            }
        );
        var page = await context.NewPageAsync();
        var session = await ThrottleAsync(page, latency: 150, bytesPerSecond: 200_000);
        await session.SendAsync("Emulation.setCPUThrottlingRate", new() { ["rate"] = 4 });
        await page.AddInitScriptAsync(WatchALoad);
        await page.GotoAsync(url.ToString(), new() { WaitUntil = WaitUntilState.NetworkIdle });
        while (!await page.EvaluateAsync<bool>("'works' in figures"))
        {
            await Task.Delay(200);
        }

        return await page.EvaluateAsync<double[]>(ReadALoad);
    }

    /// <summary>Milliseconds from the start of a load, with an empty cache.</summary>
    public async Task<(double Paint, double Holes)> TimePaintAndHolesAsync(Uri url)
    {
        await using var context = await browser.NewContextAsync(new() { UserAgent = Visits.UserAgent });
        var page = await context.NewPageAsync();
        await page.AddInitScriptAsync(WatchTheHoles);

        // A new tab keeps the cores busy for a moment.
        await Task.Delay(500);
        await page.GotoAsync(url.ToString(), new() { WaitUntil = WaitUntilState.Commit });
        var times = await page.EvaluateAsync<double[]>("Promise.all([paint, holes])")
            .WaitAsync(TimeSpan.FromSeconds(30));

        // A late request would start the server again.
        await page.WaitForLoadStateAsync(LoadState.NetworkIdle);
        return (times[0], times[1]);
    }

    public async ValueTask DisposeAsync()
    {
        await browser.DisposeAsync();
        playwright.Dispose();
    }

    private static async Task<ICDPSession> ThrottleAsync(IPage page, int latency, int bytesPerSecond)
    {
        var session = await page.Context.NewCDPSessionAsync(page);
        await session.SendAsync("Network.enable");
        await session.SendAsync(
            "Network.emulateNetworkConditions",
            new()
            {
                ["offline"] = false,
                ["latency"] = latency,
                ["downloadThroughput"] = bytesPerSecond,
                ["uploadThroughput"] = bytesPerSecond,
            }
        );
        return session;
    }
}
