using System.Text.RegularExpressions;

namespace Fermata.Tests.Browser;

public sealed class BrowserToolTests(World world)
{
    private readonly string _id = World.NewId();

    [Theory]
    [InlineData("router.push('/rows/ID')")]
    [InlineData("router.push('/rows/ID'), act('x'), act('y')")]
    public async Task RefreshesComeFasterThanThePage_ItStillArrives(string trip)
    {
        await using var tab = await OpenAsync("/edit/a");
        var rows = world.Backend[_id].Hold();

        await tab.Page.EvaluateAsync(
            $"void ({trip.Replace("ID", _id)}, window.polls = 0, setInterval(() => (polls++, router.refresh()), 30))"
        );
        await rows.CalledAsync();
        await tab.Page.WaitForFunctionAsync("() => polls > 20");
        Assert.InRange(rows.Calls, 1, 3);
        rows.Release();

        await Expect(tab["#row60"]).ToBeVisibleAsync();
    }

    [Fact]
    public async Task Blocker_HoldsALinkAndAForm_AsksBeforeAReload_AndLetsAnActionsRedirectThrough()
    {
        await using var tab = await OpenAsync("/edit/a");
        await tab["textarea"].ClickAsync();
        await tab["textarea"].FillAsync("unsaved");
        foreach (var way in (string[])["a", "#search button"])
        {
            await tab[way].ClickAsync();
            await tab["#stay"].ClickAsync();
        }

        var prompt = new TaskCompletionSource<string>();
        tab.Page.Dialog += async (_, dialog) =>
        {
            await dialog.DismissAsync();
            prompt.SetResult(dialog.Type);
        };
        await tab.Page.EvaluateAsync("void setTimeout(() => location.reload())");
        Assert.Equal("beforeunload", await prompt.Task.Bounded());
        await Expect(tab["textarea"]).ToHaveValueAsync("unsaved");

        await tab.Page.EvaluateAsync("act('x', { to: '/edit/saved' })");
        await tab.SeesAsync("h1", "saved");
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Form_GoesWhereTheBrowserWould(bool scripts)
    {
        await using var tab = scripts
            ? await OpenAsync("/edit/a")
            : await world.OpenAsync(await world.RouterAsync(), "/edit/a", scripts: false);

        await tab["#search input"].FillAsync("é & ü");
        await tab["#search button"].ClickAsync();

        await tab.SeesAsync("h1", "found");
        await Patience.UntilAsync(() =>
            tab.Page.Url.EndsWith("/edit/found?action=%C3%A9+%26+%C3%BC&by=date#top", StringComparison.Ordinal)
        );
        Assert.Equal(scripts ? 1 : 2, tab.Loads);
    }

    [Fact]
    public async Task QueryChangesThroughHistory_TheServerIsNotAsked_AndTheAppsStateIsKept()
    {
        await using var tab = await OpenAsync("/edit/a");
        var requests = 0;
        tab.Page.Request += (_, _) => requests++;
        await tab["textarea"].FillAsync("unsaved");

        await tab.Page.EvaluateAsync("history.pushState({ page: 2 }, '', '?dialog=1')");
        await tab.SeesAsync("#query", "?dialog=1");
        await tab.Page.EvaluateAsync("history.back()");
        await tab.SeesAsync("#query", "?");
        await tab.Page.EvaluateAsync("history.forward()");
        await tab.SeesAsync("#query", "?dialog=1");

        Assert.Equal((0, 2), (requests, await tab.Page.EvaluateAsync<int>("history.state.page")));
        await Expect(tab["textarea"]).ToHaveValueAsync("unsaved");
    }

    [Theory]
    [InlineData("router.replace('#x')", "")]
    [InlineData("router.push('#x', { scroll: false }).then(back)", "")]
    [InlineData("", "history.pushState(null, '', '?dialog=1')")]
    [InlineData("", "router.push('#x')")]
    public async Task HashesAndEntriesOfThePageItself_DoNotMisleadTheBlocker(string before, string whileAsking)
    {
        const string Back =
            "window.back = () => new Promise((resolve) => (addEventListener('popstate', resolve), history.back())); 0";
        await using var tab = await OpenAsync("/edit/first");
        await tab.Page.EvaluateAsync(Back);
        await tab.Page.EvaluateAsync("router.push('/edit/second')");
        await tab["textarea"].FillAsync("unsaved");
        await tab.Page.EvaluateAsync($"async () => {{ await ({(before == "" ? "0" : before)}); history.back(); }}");

        await Expect(tab["#stay"]).ToBeVisibleAsync();
        Assert.Contains("/edit/second", await tab.Page.EvaluateAsync<string>("location.href"));
        await tab.Page.EvaluateAsync($"() => {{ {whileAsking} }}");
        await tab["#proceed"].ClickAsync();
        await tab.SeesAsync("h1", "first");
    }

    [Fact]
    public async Task ServerHasRenderedAShallowEntry_BackAsksItForTheOtherQuery_AndKeepsTheAppsState()
    {
        await using var tab = await OpenAsync("/edit/a");
        await tab["textarea"].FillAsync("unsaved");
        await tab.Page.EvaluateAsync("(history.pushState(null, '', '?dialog=1'), router.refresh())");

        await tab.Page.RunAndWaitForResponseAsync(
            () => tab.Page.EvaluateAsync("history.back()"),
            "**/edit/a?_fermata=data"
        );

        await tab.SeesAsync("#query", "?");
        await Expect(tab["textarea"]).ToHaveValueAsync("unsaved");
    }

    [Fact]
    public async Task PageThatUsesNoneOfThem_LoadsNoneOfTheirCode()
    {
        await using var tab = await OpenAsync("/p/a");
        var scripts = await tab.Page.EvaluateAsync<string>(
            "Promise.all(performance.getEntriesByType('resource').filter(file => file.name.endsWith('.js')).map(file => fetch(file.name).then(answer => answer.text()))).then(String)"
        );

        Assert.Contains("aria-busy", scripts);
        Assert.DoesNotMatch(new Regex("isBlocked|fermata-submit|_self\\)\\?"), scripts);
    }

    private async Task<Tab> OpenAsync(string path)
    {
        var tab = await (await world.OpenAsync(await world.RouterAsync(), path)).WithRouterAsync();
        await tab.HydratedAsync("#items");
        return tab;
    }
}
