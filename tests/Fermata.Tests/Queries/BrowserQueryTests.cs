using System.Diagnostics;

namespace Fermata.Tests.Queries;

public sealed class KestrelBrowserQueryTests(World world) : BrowserQueryTests(world.OnKestrel);

public class BrowserQueryTests(World world)
{
    // None ends before all four have begun, and they are equal requests.
    private const string SideBySide = """
        const all = [1, 2, 3, 4].map(() => Desk.wait(key, "a"));
        while ((await Desk.noted(key)).length < 4);
        await Desk.release(key);
        return (await Promise.all(all)).join("") === "aaaa";
        """;

    private const string OnlyTheLastSearchEnds = """
        let typing, last;
        for (const text of "123456") {
          typing?.abort();
          typing = new AbortController();
          last = failure(() => Desk.wait(key, text, typing.signal));
          await noted(key, `began ${text}`);
        }
        for (const text of "12345") await noted(key, `cancelled ${text}`);
        await Desk.release(key);
        return (await last) === "no failure: 6" && (await Desk.noted(key)).filter((note) => note.startsWith("finished")).length === 1;
        """;

    private const string BreakStopsIt = """
        for await (const part of Desk.talk(key, false)) {
          await noted(key, "began second");
          break;
        }
        await noted(key, "cancelled second");
        return true;
        """;

    private const string EachPartAsItIsMade = """
        const parts = [];
        for await (const part of Desk.talk(key, false)) {
          parts.push(part);
          await Desk.release(key);
        }
        return parts.join() === "first\nline,second";
        """;

    private const string AbortStopsOneOfTwoEqualStreams = """
        const stop = new AbortController();
        const [kept, stopped] = [undefined, stop.signal].map((signal) => Array.fromAsync(Desk.talk(key, false, signal)));
        while ((await Desk.noted(key)).length < 2);
        stop.abort();
        const error = await stopped.catch((reason) => reason);
        await noted(key, "cancelled second");
        await Desk.release(key);
        return error.name === "AbortError" && (await kept).length === 2;
        """;

    private const string SlowReaderGetsTheLastParts = """
        await Desk.release(key);
        const parts = [];
        for await (const part of Desk.talk(key, false)) {
          await noted(key, "finished second");
          await Desk.who();
          parts.push(part);
        }
        return parts.length === 2;
        """;

    private const string SaveDoesNotWait = """
        const slow = Desk.wait(key, "a");
        await noted(key, "began a");
        const saved = await save();
        await Desk.release(key);
        return saved + (await slow) === "saveda";
        """;

    private const string BreakStopsAnActionsStream = """
        for await (const part of await relay(key)) {
          await noted(key, "began second");
          break;
        }
        await noted(key, "cancelled second");
        return true;
        """;

    private const string FailedStreamThrows = """
        await Desk.release(key);
        const parts = [];
        const message = await failure(async () => { for await (const part of Desk.talk(key, true)) parts.push(part); });
        return parts.length === 2 && message.includes("digest") && !message.includes("secret");
        """;

    private const string ValuesCross = """
        const text = (value) => JSON.stringify(value, (name, entry) => {
          if (Object.getPrototypeOf(entry ?? 0) === Object.prototype) return Object.entries(entry).sort(([a], [b]) => (a < b ? -1 : 1));
          return typeof entry === "object" ? entry : `${typeof entry} ${Object.is(entry, -0) ? "-0" : entry}`;
        });
        for (let seed = 1; seed <= 200; seed++) {
          const [sent, got] = [everything(seed), await Echo.everything(everything(seed))];
          if (text(sent) !== text(got) || !(got.times.instant instanceof Date)) throw new Error(`${text(sent)}\n${text(got)}`);
        }
        return (await Desk.measure("楽".repeat(50_000))) === 50_000;
        """;

    private static readonly Dictionary<string, string> Scripts = new()
    {
        [nameof(SideBySide)] = SideBySide,
        [nameof(OnlyTheLastSearchEnds)] = OnlyTheLastSearchEnds,
        [nameof(BreakStopsIt)] = BreakStopsIt,
        [nameof(EachPartAsItIsMade)] = EachPartAsItIsMade,
        [nameof(AbortStopsOneOfTwoEqualStreams)] = AbortStopsOneOfTwoEqualStreams,
        [nameof(SlowReaderGetsTheLastParts)] = SlowReaderGetsTheLastParts,
        [nameof(SaveDoesNotWait)] = SaveDoesNotWait,
        [nameof(BreakStopsAnActionsStream)] = BreakStopsAnActionsStream,
        [nameof(FailedStreamThrows)] = FailedStreamThrows,
        [nameof(ValuesCross)] = ValuesCross,
    };

    public static TheoryData<string> Names => [.. Scripts.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public async Task InChromium(string name)
    {
        await using var tab = await OpenAsync(await world.FencesAsync());
        await RunAsync(tab, Scripts[name]);
    }

    [Fact]
    public async Task Failures_AreErrorsWithTheirCodes_AndThePageStays()
    {
        await using var tab = await OpenAsync(await world.FencesAsync());
        var failures = await tab.Page.EvaluateAsync<string[]>(
            """
            Promise.all([() => Doors.members(), () => Desk.measure("missing"), () => Desk.measure("a"), () => Desk.measure(1), () => Desk.measure("broken")].map(failure))
            """
        );
        Assert.Equal(["unauthenticated", "not-found", "invalid text"], failures[..3]);
        Assert.Contains("'text' of Desk.measure must be string", failures[3]);
        Assert.StartsWith("Desk.measure failed. The log has why", failures[4]);

        await tab.Page.EvaluateAsync("fetch('/api/sign-in/bob/customer')");
        Assert.Equal("forbidden", await tab.Page.EvaluateAsync<string>("failure(() => Doors.roles())"));
        Assert.Equal(1, tab.Loads);
    }

    [Fact]
    public async Task AnswerThatIsCutOff_Throws()
    {
        await using var tab = await OpenAsync(await world.FencesAsync());
        await tab.Page.RouteAsync("**/Desk/talk*", route =>
            route.FulfillAsync(new() { Body = "+\"a\"\n+\"b", Headers = [new("Fermata-Query", "1")] })
        );
        var message = await tab.Page.EvaluateAsync<string>("failure(() => Array.fromAsync(Desk.talk('a', false)))");
        Assert.Equal("The answer of Desk.talk was cut off.", message);
    }

    [Fact]
    public async Task Code_IsOnlyOnAPageWithAQuery_IsSmall_AndNamesNoOtherMethod()
    {
        var site = await world.FencesAsync();
        var (none, one) = (await ScriptsOfAsync("/desk/none"), await ScriptsOfAsync("/desk/one"));
        Console.WriteLine($"A query adds {one.Bytes - none.Bytes} bytes.");
        Assert.DoesNotContain("_fermata/query", none.Text);
        Assert.Contains("Echo.everything", one.Text);
        Assert.DoesNotMatch(@"Echo\.describe|Desk\.", one.Text);
        Assert.InRange(one.Bytes - none.Bytes, 1, 2048);

        async Task<(string Text, int Bytes)> ScriptsOfAsync(string path)
        {
            await using var tab = await world.OpenAsync(site, path);
            await tab.HydratedAsync("button");
            await tab.LoadedAsync();
            const string Loaded =
                "performance.getEntriesByType('resource').filter((file) => file.name.endsWith('.js'))";
            return (
                await tab.Page.EvaluateAsync<string>(
                    $"Promise.all({Loaded}.map(async (file) => (await fetch(file.name)).text())).then(String)"
                ),
                await tab.Page.EvaluateAsync<int>(
                    $"{Loaded}.filter((file) => file.initiatorType !== 'fetch').reduce((sum, file) => sum + file.encodedBodySize, 0)"
                )
            );
        }
    }

    [Fact(Explicit = true)]
    public async Task WhileNodeIsKilledAgainAndAgain_AllHolds_AndAStreamOf30SecondsArrivesWhole()
    {
        await using var site = await world.StartAsync(SiteSetup.Fences());
        await using var tab = await OpenAsync(site);
        await KillNodeAsync();
        var all = Task.Run(async () =>
        {
            foreach (var script in (string[])[SideBySide, OnlyTheLastSearchEnds, BreakStopsIt, EachPartAsItIsMade])
            {
                await RunAsync(tab, script);
            }

            await RunAsync(
                tab,
                "return (await Array.fromAsync(Desk.tick(30))).filter((tick, index) => tick === BigInt(index)).length === 30;"
            );
        });
        while (await Task.WhenAny(all, Task.Delay(50)) != all)
        {
            await KillNodeAsync();
        }

        await all;

        async Task KillNodeAsync()
        {
            foreach (var id in await site.ProcessIdsAsync())
            {
                try
                {
                    using var node = Process.GetProcessById(id);
                    node.Kill();
                }
                catch (ArgumentException)
                {
                    // It has gone already.
                }
            }
        }
    }

    private static async Task RunAsync(Tab tab, string script) =>
        Assert.True(
            await tab
                .Page.EvaluateAsync<bool>($"async (key) => {{ {script} }}", World.NewId())
                .WaitAsync(2 * Patience.Limit)
        );

    private async Task<Tab> OpenAsync(RunningSite site)
    {
        var tab = await world.OpenAsync(site, "/desk");
        await Patience.UntilAsync(() => tab.Page.EvaluateAsync<bool>("'Desk' in window"), isThere => isThere);
        return tab;
    }
}
