using Fermata.Cli;

namespace Fermata.Tests.Browser;

/// <summary>The router gives what full page loads would have given.</summary>
public sealed class RouterTests(World world)
{
    private readonly string _id = World.NewId();

    [Fact]
    public async Task RandomLinksTravelActionsPollsQueriesAndBlockers_WithAnswersInRandomOrder_AgreeWithAPlainModel()
    {
        var model = await File.ReadAllTextAsync(
            Path.Combine(Workspace.Root, "tests", "Fermata.Tests", "Browser", "router-model.js")
        );
        for (var seed = 1; seed <= 8; seed++)
        {
            await using var tab = await OpenAsync("/edit/start");
            await tab.HydratedAsync("#query");
            Assert.True(await tab.Page.EvaluateAsync<int>(model.TrimEnd().TrimEnd(';'), seed) >= 30);
            Assert.Equal(1, tab.Loads);
            Assert.All(tab.Problems, problem => Assert.Contains("status of 500", problem));
        }
    }

    [Fact]
    public async Task BrowserLacksNewerApis_AllWorks_AndTheCheckWouldFindOne()
    {
        await using var tab = await world.NewTabAsync((await world.RouterAsync()).Url);
        await tab.Page.AddInitScriptAsync(
            "delete Promise.withResolvers; delete Array.prototype.toSorted; delete URL.parse; delete Object.groupBy"
        );
        await tab.Page.GotoAsync("/p/a");
        await RunAsync(tab, "act('x', { to: '/p/b' })");
        await tab.SeesAsync("h1", "b");
        tab.AssertClean();

        using var scratch = new Scratch().With(
            "new.ts",
            "Promise.withResolvers();\nlist.toSorted();\nelement.ariaLive = '';\nlist.map(f);"
        );
        var found = await Assert.ThrowsAsync<CommandException>(() =>
            Packages.RunAsync(Workspace.Root, Workspace.Node, "infra/setup/browser-apis.mjs", scratch["new.ts"])
        );
        Assert.Matches("(?s)withResolvers.*toSorted.*ariaLive(?!.*map)", found.Message);
    }

    [Fact]
    public async Task LinkToAFile_DownloadsItOnce_AndActionsStillRefreshThePage()
    {
        await using var tab = await OpenAsync("/p/a");
        var downloads = 0;
        tab.Page.Download += (_, _) => downloads++;
        await tab.Page.RunAndWaitForDownloadAsync(() => tab["#archive"].ClickAsync());
        await RunAsync(tab, "act('x').then(() => act('y'))");
        await tab.SeesAsync("#items", "items:xy");
        Assert.Equal(1, downloads);
    }

    [Theory]
    [InlineData("#in-page")]
    [InlineData("#in-layout")]
    public async Task ActionRedirectsToItsOwnPage_TheFormIsAsNew(string form)
    {
        await using var tab = await OpenAsync("/p/form");
        await tab.HydratedAsync(form);
        await tab[$"{form} [name=email]"].PressAsync("Enter");
        await tab.SeesAsync($"{form} output", "Give an address");
        await tab[$"{form} [name=email]"].FillAsync("ada@example.com");
        await tab[$"{form} [name=email]"].PressAsync("Enter");

        await Expect(tab.Page).ToHaveURLAsync("/p/form?saved=1");
        await tab.SeesAsync($"{form} output", "Fresh");
        tab.AssertClean();
    }

    [Fact]
    public async Task VisitorLeavesDuringASlowAction_TheyGoAtOnce_AndStay_AndTheNextActionWaitsItsTurn()
    {
        await using var tab = await OpenAsync("/p/a");
        var slow = world.Backend[_id].Hold();
        await RunAsync(tab, $"act('x', {{ waitFor: '{_id}', to: '/p/pulled' }}), act('y')");
        await slow.CalledAsync();
        await RunAsync(tab, "router.push('/p/chosen')");
        await tab.SeesAsync("h1", "chosen");

        slow.Release();
        await tab.SeesAsync("#items", "items:xy");
        await Expect(tab.Page).ToHaveURLAsync("/p/chosen");
    }

    [Theory]
    [InlineData("history.back()", false)]
    [InlineData("history.back()", true)]
    [InlineData("location.reload()", false)]
    public async Task BackToAListInAHole_RestoresThePositionOnceItIsThere_UnlessTheVisitorHasScrolled(
        string step,
        bool scrolls
    )
    {
        await using var tab = await OpenAsync($"/rows/{_id}");
        await tab["#row60"].ScrollIntoViewIfNeededAsync();
        var position = await tab.Page.EvaluateAsync<int>("Math.round(scrollY)");
        if (step == "history.back()")
        {
            await RunAsync(tab, "router.push('/p/a').then(() => act('x'))");
            await tab.SeesAsync("#items", "items:x");
        }

        var rows = world.Backend[_id].Hold();
        await RunAsync(tab, step);
        await rows.CalledAsync(2);
        await Expect(tab["#row60"]).ToHaveCountAsync(0);
        await tab.SeesAsync("h1", "Rows");
        await (scrolls ? RunAsync(tab, "scrollTo(0, 123)") : Task.CompletedTask);
        rows.Release();
        await Expect(tab["#row60"]).ToBeVisibleAsync();
        await Patience.UntilAsync(
            () => tab.Page.EvaluateAsync<int>("Math.round(scrollY)"),
            now => now == (scrolls ? 123 : position)
        );
    }

    [Theory]
    [InlineData("router.push")]
    [InlineData("location.assign")]
    public async Task HashAndTitleAreInAHole_BothAreWaitedFor(string way)
    {
        await using var tab = await OpenAsync("/p/a");
        var rows = world.Backend[_id].Hold();
        await RunAsync(tab, $"{way}('/rows/{_id}#row60')");
        await tab.SeesAsync("h1", "Rows");
        rows.Release();

        await Expect(tab["#row60"]).ToBeInViewportAsync();
        await Expect(tab[":target"]).ToHaveIdAsync("row60");
        await (way == "router.push" ? tab.SeesAsync("[aria-live]", "All the rows") : Task.CompletedTask);
    }

    [Theory]
    [InlineData("/p/to-b#two")]
    [InlineData("/p/to-b~two#other")]
    [InlineData("/p/c?middleware-redirects=/p/b#two")]
    [InlineData("/p/c?middleware-redirects=/p/b%23two#other")]
    public async Task Redirect_KeepsTheHashUnlessItHasItsOwn_AndScrollFalseStaysPut(string link)
    {
        await using var tab = await OpenAsync("/p/a");
        await RunAsync(tab, $"router.push('{link}')");
        await Expect(tab.Page).ToHaveURLAsync("/p/b#two");
        await Expect(tab["#two"]).ToBeInViewportAsync();

        await tab["#two"].ClickAsync();
        await tab.SeesAsync("h1", "still");
        await Expect(tab["#two"]).ToBeInViewportAsync();
    }

    [Theory]
    [InlineData("router.push")]
    [InlineData("location.assign")]
    public async Task AfterASignOut_BackAsksTheServer(string way)
    {
        await using var tab = await OpenAsync("/p/a");
        await tab.Page.APIRequest.GetAsync("/api/sign-in/ada");
        await tab.AnsweredAsync("/private", () => RunAsync(tab, "router.prefetch('/private')"));
        foreach (var (path, heading) in ((string, string)[])[("/private", "Private"), ("/p/b", "b")])
        {
            await RunAsync(tab, $"{way}('{path}')");
            await tab.SeesAsync("h1", heading);
        }

        await tab.Page.Context.ClearCookiesAsync();
        await RunAsync(
            tab,
            "new MutationObserver(() => document.body.innerText.includes('Private') && console.error('It came back')).observe(document, { childList: true, subtree: true }), history.back()"
        );
        await tab.SeesAsync("h1", "Sign in");
        tab.AssertClean();
    }

    private static async Task RunAsync(Tab tab, string script)
    {
        await tab.HydratedAsync("#in-layout");
        await Patience.UntilAsync(() => tab.Page.EvaluateAsync<bool>("'router' in window"), ready => ready);
        await tab.Page.EvaluateAsync($"void ({script})");
    }

    private async Task<Tab> OpenAsync(string path)
    {
        var tab = await world.OpenAsync(await world.RouterAsync(), path);
        await RunAsync(tab, "0");
        return tab;
    }
}
