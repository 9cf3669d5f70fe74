using System.Collections.Concurrent;

namespace Fermata.Tests.Browser;

public sealed class ActionAnswerTests(World world)
{
    private readonly string _key = World.NewId();
    private readonly ConcurrentQueue<string> _trips = new();

    [Fact]
    public async Task Action_TakesOneTrip_WhichBringsTheHoles_AndTheShellIfItIsNew()
    {
        await using var tab = await OpenAsync($"/values/{_key}");
        world.Backend[$"{_key}-hole"].Value = "new hole";
        Assert.Equal(3, await tab.Page.EvaluateAsync<int>("actions.sum([1, 2])"));
        await tab.SeesAsync("#hole", "new hole");

        world.Backend[_key].Value = "two";
        await tab.Page.EvaluateAsync("key => actions.revalidate(key)", _key);
        await tab.SeesAsync("h1", "Shell two");
        Assert.Equal(["POST", "POST"], _trips);
        tab.AssertClean();
    }

    [Theory]
    [InlineData("gzip")]
    [InlineData("identity")]
    public async Task ShellThatTheTabHas_IsSentNeitherWithAnActionNorWithARefresh(string encoding)
    {
        var site = await world.BrowsingAsync();
        var path = $"/values/{_key}";
        var whole = await site.GetAsync($"{path}?_fermata=data", "Fermata-Shell: none");
        Assert.Contains("Waiting", whole.Text);

        await using var tab = await OpenAsync(path);
        var post = await tab.Page.RunAndWaitForRequestAsync(
            () => tab.Page.EvaluateAsync("actions.sum([])"),
            request => request.Method == "POST"
        );
        string[] known = [$"Fermata-Shell: {post.Headers["fermata-shell"]}", $"Accept-Encoding: {encoding}"];
        var action = $"Fermata-Action: {post.Headers["fermata-action"]}";
        var refreshed = await site.GetAsync($"{path}?_fermata=data", known);
        var acted = await site.PostAsync(path, new StringContent("[[20,22]]"), [action, .. known]);
        Assert.DoesNotContain("Waiting", refreshed.Text);
        Assert.Matches(@"(?s)^\{""resultLength"":\d+,""hasPage"":true.*42.*""treeLength"":0\}\n.*""hole""", acted.Text);

        // As in 0.2.0.
        var alone = await site.PostAsync(path, new StringContent("[[20,22]]"), action);
        Assert.Equal("0:42\n", alone.Text);
    }

    [Fact]
    public async Task RefreshBeforeAHoleIsHydrated_ShowsTheNewHole_WithNoError()
    {
        await using var tab = await world.NewTabAsync((await world.BrowsingAsync()).Url);
        var hole = world.Backend[$"{_key}-hole"].Hold();
        await tab.Page.GotoAsync($"/values/{_key}", new() { WaitUntil = Microsoft.Playwright.WaitUntilState.Commit });
        await hole.CalledAsync();
        hole.Value = "new";
        await tab.WithRouterAsync();
        await tab.Page.EvaluateAsync("router.refresh()");

        hole.Release();
        await tab.SeesAsync("#hole", "new");
        await tab.LoadedAsync();
        tab.AssertClean();
    }

    [Fact]
    public async Task ActionThatSetsACookie_IsFollowedByARequestThatHasIt()
    {
        await using var tab = await OpenAsync($"/values/{_key}");
        await tab.Page.EvaluateAsync("actions.rename('Grace')");
        await tab.SeesAsync("#hole", "Grace");
        Assert.Equal(["POST", "GET"], _trips);
    }

    [Fact]
    public async Task KeepPage_RunsNoHole()
    {
        await using var tab = await OpenAsync($"/values/{_key}");
        Assert.Equal("looked", await tab.Page.EvaluateAsync<string>("actions.look()"));
        Assert.Equal(["POST"], _trips);
        Assert.Equal(1, world.Backend[$"{_key}-hole"].Calls);
    }

    [Fact]
    public async Task EffectThatDependsOnAnArrayProp_AndCallsAnAction_RunsOnce_InTheShellAndInAHole()
    {
        await using var tab = await OpenAsync("/totals");
        await tab.SeesAsync("#in-shell", "3");
        await tab.SeesAsync("#in-hole", "9");
        await tab.Page.EvaluateAsync("router.refresh().then(() => actions.sum([])).then(() => router.refresh())");
        Assert.Equal(2, await tab.Page.EvaluateAsync<int>("effects"));
        tab.AssertClean();
    }

    [Fact]
    public async Task ActionIsAnsweredBeforeAHoleIsHydrated_TheHolesEffectStillRunsOnce()
    {
        await using var tab = await world.NewTabAsync((await world.BrowsingAsync()).Url);
        await tab.Page.AddInitScriptAsync(
            """
            const [send, reached] = [fetch, Promise.withResolvers()];
            let isAnswered = false;
            window.isGateShut = () => {
              reached.resolve();
              return !isAnswered;
            };
            window.fetch = async (...request) => {
              const [response] = await Promise.all([send(...request), reached.promise]);
              await response.clone().arrayBuffer();
              isAnswered = true;
              return response;
            };
            """
        );
        await tab.Page.GotoAsync("/totals");

        await tab.SeesAsync("#in-hole", "9");
        await tab.Page.EvaluateAsync("router.refresh()");
        Assert.Equal(2, await tab.Page.EvaluateAsync<int>("effects"));
        tab.AssertClean();
    }

    /// <summary>On a slow CPU, an answer often arrives while React renders the one before.</summary>
    [Fact(Explicit = true)]
    public async Task PropChangesOnce_WhileAnswersOverlap_ItsEffectRunsAtMostOnceMore()
    {
        var site = await world.BrowsingAsync();
        await Parallel.ForAsync(0, 60, new ParallelOptions { MaxDegreeOfParallelism = 4 }, async (visit, _) =>
        {
            await using var tab = await world.NewTabAsync(site.Url);
            var devTools = await tab.Page.Context.NewCDPSessionAsync(tab.Page);
            await devTools.SendAsync("Emulation.setCPUThrottlingRate", new() { ["rate"] = 1 + (visit % 7) });
            await tab.Page.AddInitScriptAsync("document.cookie = 'reversed=1'");
            await tab.Page.GotoAsync("/totals");
            await tab.SeesAsync("#in-shell", "3");
            await tab.SeesAsync("#in-hole", "9");
            await tab.Page.EvaluateAsync("router.refresh().then(() => actions.sum([])).then(() => router.refresh())");
            Assert.InRange(await tab.Page.EvaluateAsync<int>("effects"), 2, 3);
        });
    }

    [Fact]
    public async Task GeneratorFromAnAction_ArrivesPartByPart_AndHoldsNoOtherActionUp()
    {
        await using var tab = await OpenAsync("/plain");
        world.Backend[$"{_key}-1"].Value = "one";
        var second = world.Backend[$"{_key}-2"].Hold();
        second.Value = "two";
        await tab.Page.EvaluateAsync(
            "async key => void (window.parts = (await actions.tell(`${key}-1`, `${key}-2`))[Symbol.asyncIterator]())",
            _key
        );
        Assert.Equal("one", await tab.Page.EvaluateAsync<string>("async () => (await parts.next()).value"));
        Assert.Equal(1, await tab.Page.EvaluateAsync<int>("actions.sum([1])"));

        second.Release();
        Assert.Equal("two", await tab.Page.EvaluateAsync<string>("async () => (await parts.next()).value"));
        Assert.True(await tab.Page.EvaluateAsync<bool>("async () => (await parts.next()).done"));
        tab.AssertClean();
    }

    [Fact]
    public async Task TabClosesWhileAResultStreams_TheRenderEnds()
    {
        var held = world.Backend[_key].Hold();
        await using (var tab = await OpenAsync("/plain"))
        {
            await tab.Page.EvaluateAsync("async key => void (await actions.tell(key))", _key);
            await held.CalledAsync();
        }

        await (await world.BrowsingAsync()).IdleAsync();
        held.Release();
    }

    private async Task<Tab> OpenAsync(string path)
    {
        var tab = await world.NewTabAsync((await world.BrowsingAsync()).Url);
        await tab.Page.GotoAsync(path);
        await tab.WithRouterAsync();
        tab.Page.Request += (_, request) =>
        {
            if (request.ResourceType == "fetch")
            {
                _trips.Enqueue(request.Method);
            }
        };
        return tab;
    }
}
