namespace Fermata.Tests.Guest;

/// <summary>Ways from a page to the app's own routes, and under a path base that middleware has set.</summary>
[Collection(Lanes.OwnSites)]
public sealed class LeavingTests(World world)
{
    private readonly string _id = World.NewId();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task ActionRedirectsToASlowRoute_ItIsPendingUntilThePageHasGone_OrTheDownloadHasBegun(bool isDownload)
    {
        var route = world.Backend[_id].Hold();
        var site = await world.RazorAsync();
        await using var tab = await OpenAsync(site, "/order");

        // Playwright evaluates nothing while a load is under way, so the page itself reports.
        await tab.Page.EvaluateAsync(
            "new MutationObserver(() => document.querySelector('button').disabled || console.error('enabled')).observe(document, { subtree: true, attributeFilter: ['disabled'] })"
        );
        await tab["[name=to]"].FillAsync($"/slow/{_id}?download={isDownload}");
        await tab.Page.EvaluateAsync("document.querySelector('button').click()");
        await route.CalledAsync();
        await site.GetAsync("/react");
        await Task.Delay(600);
        tab.AssertClean();

        route.Release();
        await (isDownload ? Expect(tab["button"]).ToBeEnabledAsync() : tab.SeesAsync("h1", "Paid"));
    }

    [Fact]
    public async Task AnswerThatThereIsNoPage_LeavesThePageFitForTheBackForwardCache()
    {
        var reply = await (await world.RazorAsync()).GetAsync($"/counted/{_id}?_fermata=data");
        Assert.Equal((HttpStatusCode.NoContent, "private, no-cache"), (reply.Status, reply.Header("Cache-Control")));
    }

    [Theory]
    [InlineData("")]
    [InlineData("/shop")]
    public async Task TenantInThePathBase_IsInEveryLinkOnce_AndNeverAnothers(string setting)
    {
        var setup = SiteSetup.Razor();
        setup.Settings["Fermata__PathBase"] = setting;
        var site = await (setting == "" ? world.RazorAsync() : world.SharedAsync("razor under a base", setup));
        var own = $"{setting}/t-acme";
        await site.GetAsync($"{setting}/t-other/order");
        await site.GetAsync($"{setting}/order");

        var page = await site.GetAsync($"{own}/order");
        string?[] written =
        [
            page.TextOf("h1"),
            Attribute("a", "href"),
            Attribute("img", "src"),
            Attribute("button", "title"),
        ];
        Assert.Equal([$"Under {own}", $"{own}/react", $"{own}/tile.svg", own], written);

        foreach (var to in (string[])["/react", $"{own}/react"])
        {
            await using var tab = await OpenAsync(site, $"{own}/order");
            await tab["[name=to]"].FillAsync(to);
            await tab["button"].ClickAsync();
            await Expect(tab.Page).ToHaveURLAsync($"{own}/react");
            await Expect(tab["#link"]).ToHaveAttributeAsync("href", $"{own}/counted/null");
            Assert.Equal(1, tab.Loads);
            tab.AssertClean();
        }

        string? Attribute(string element, string name) => page.Document.QuerySelector(element)!.GetAttribute(name);
    }

    private async Task<Tab> OpenAsync(RunningSite site, string path)
    {
        var tab = await world.OpenAsync(site, $"{path}?policy=");
        await tab.HydratedAsync("button");
        return tab;
    }
}
