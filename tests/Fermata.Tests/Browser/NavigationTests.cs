namespace Fermata.Tests.Browser;

public sealed class NavigationTests(World world)
{
    private readonly string _id = World.NewId();

    [Fact]
    public async Task Link_KeepsLayoutState_ResetsThePage_AndWaitsForNoHole()
    {
        await using var tab = await world.OpenAsync(await world.LabAsync(), $"/docs/{_id}");
        await tab.CountsAsync("#layout-counter");
        await tab.CountsAsync("#docs-counter");
        await tab.CountsAsync("#page-counter");
        await tab.HydratedAsync("#crumb");
        var crumb = world.Backend[$"crumb-{_id}-next"].Hold();

        await tab["#next"].ClickAsync();
        await tab.SeesAsync("h1", $"""["{_id}-next"]""");
        await Expect(tab.Page).ToHaveTitleAsync($"{_id}-next");
        await tab.SeesAsync("#pathname", $"/docs/{_id}-next");
        await Expect(tab["[id$=-counter]"]).ToHaveTextAsync(["1", "1", "0"]);
        await tab.SeesAsync("#crumb", $"/docs/{_id}");

        crumb.Release();
        await tab.SeesAsync("#crumb", $"/docs/{_id}-next");
        Assert.Equal(1, tab.Loads);
        tab.AssertClean();
    }

    [Fact]
    public async Task ScrollAndFocus_FollowPushBackForwardAndAHash()
    {
        await using var tab = await world.OpenAsync(await world.LabAsync(), $"/docs/{_id}");
        await tab.HydratedAsync("#next");
        await tab["#next"].FocusAsync();
        var scrolled = await ScrollAsync();
        Assert.True(scrolled > 1000);

        await tab.Page.Keyboard.PressAsync("Enter");
        await Expect(tab.Page).ToHaveURLAsync($"/docs/{_id}-next");
        Assert.Equal(0, await ScrollAsync());
        await tab.SeesAsync("[aria-live]", $"{_id}-next");
        await tab.Page.Keyboard.PressAsync("Tab");
        await Expect(tab["#layout-counter"]).ToBeFocusedAsync();

        await tab.Page.GoBackAsync();
        await tab.SeesAsync("h1", $"""["{_id}"]""");
        await Patience.UntilAsync(ScrollAsync, position => position == scrolled);
        await tab.Page.GoForwardAsync();
        await tab.SeesAsync("h1", $"""["{_id}-next"]""");

        await tab["#anchor"].ClickAsync();
        await Expect(tab.Page).ToHaveURLAsync("/docs/other#far");
        await Expect(tab["#far"]).ToBeInViewportAsync();
        Assert.Equal(1, tab.Loads);
        tab.AssertClean();

        Task<int> ScrollAsync() => tab.Page.EvaluateAsync<int>("Math.round(scrollY)");
    }

    [Fact]
    public async Task Prefetch_RunsNoHoles_AndShowsTheStaticPartBeforeTheServerAnswers()
    {
        await using var tab = await world.OpenAsync(await world.LabAsync(), $"/docs/{_id}", "ada");
        await tab.HydratedAsync("#held");
        await tab.AnsweredAsync("/held/", () => tab["#held"].HoverAsync());
        Assert.Equal((1, 0), (world.Backend[$"shell-{_id}"].Calls, world.Backend[$"hole-{_id}"].Calls));

        var network = new TaskCompletionSource();
        await tab.Page.RouteAsync("**/held/*", async route =>
        {
            await network.Task;
            await route.ContinueAsync();
        });
        await tab["#held"].ClickAsync();
        await tab.SeesAsync("footer", "End of shell");
        await Expect(tab[".skeleton"]).ToHaveCountAsync(2);

        network.SetResult();
        await tab.SeesAsync("#visitor", "ada");
        await tab.CountsAsync("#hole-counter");
        tab.AssertClean();
    }

    [Fact]
    public async Task HolesStreamDuringANavigation_AndALaterOneWins()
    {
        await using var tab = await world.OpenAsync(await world.LabAsync(), "/", "ada");
        var (hole, slowShell) = (world.Backend[$"hole-{_id}"].Hold(), world.Backend[$"shell-{_id}-slow"].Hold());
        await tab.PushAsync($"/static/{_id}-slow");
        await slowShell.CalledAsync();
        await tab.PushAsync($"/held/{_id}");
        await tab.SeesAsync("#visitor", "ada");

        await tab.AnsweredAsync("-slow", () => Task.Run(slowShell.Release));
        hole.Release();
        await tab.CountsAsync("#hole-counter");
        await Expect(tab.Page).ToHaveURLAsync($"/held/{_id}");
        tab.AssertClean();
    }

    [Theory]
    [InlineData("/moved", "/products/1", "h1", "Product 1", 1)]
    [InlineData("/members", "/?ReturnUrl=%2Fmembers", "#pathname", "/", 1)]
    [InlineData("/no/such/page", "/no/such/page", "h1", "No such page", 1)]
    [InlineData("/live", "/live", "h1", "No such page", 1)]
    [InlineData("/live?id=7", "/live?id=7", "h1", "Live 7", 1)]
    [InlineData("/bare", "/bare", "#visitor", "nobody", 1)]
    [InlineData("/cookie-in-shell", "/cookie-in-shell", ".error", "The page failed", 2)]
    [InlineData(
        "/.well-known/security.txt",
        "/.well-known/security.txt",
        "pre",
        "Contact: mailto:security@example.com",
        2
    )]
    public async Task Push_ToAnyKindOfAnswer_EndsOnTheRightPage(
        string to,
        string url,
        string selector,
        string text,
        int loads
    )
    {
        await using var tab = await world.OpenAsync(await world.LabAsync(), "/products/2");
        await tab.PushAsync(to);

        await Expect(tab.Page).ToHaveURLAsync(url);
        await tab.SeesAsync(selector, text);
        Assert.Equal(loads, tab.Loads);
        await tab.Page.GoBackAsync();
        await tab.SeesAsync("h1", "Product 2");
    }

    [Fact]
    public async Task SharedNotFoundShell_HydratesCleanly_AndKnowsItsPath()
    {
        await using var tab = await world.OpenAsync(await world.LabAsync(), $"/nothing/{_id}");
        await tab.SeesAsync("#pathname", $"/nothing/{_id}");
        Assert.All(tab.Problems, problem => Assert.Contains("status of 404", problem));
    }
}
