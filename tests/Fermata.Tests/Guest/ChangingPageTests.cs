using Fermata.Cli;

namespace Fermata.Tests.Guest;

/// <summary>Islands where a custom element cannot stand, and in pages that Turbo and htmx change.</summary>
[Collection(Lanes.OwnSites)]
public sealed class ChangingPageTests(World world)
{
    private static readonly Dictionary<string, string[]> Libraries = new()
    {
        ["turbo"] = ["@hotwired/turbo/dist/turbo.es2017-umd.js"],
        ["htmx"] = ["htmx.org/dist/htmx.js", "htmx-ext-head-support/dist/head-support.js"],
    };

    [Theory]
    [InlineData("#bare")]
    [InlineData("#named > tfoot.sums")]
    public async Task InATable_ItIsOneRow_AndWorks(string place)
    {
        await using var tab = await world.OpenAsync(await world.RazorAsync(), "/Table");

        await tab.HydratedAsync($"{place} button");
        await tab.CountsAsync($"{place} button");
        await Expect(tab["tr"]).ToHaveCountAsync(2);
        tab.AssertClean();
    }

    [Fact]
    public async Task WithChildren_TheViewFailsWithTheCure()
    {
        var site = await world.RazorAsync();
        Assert.Equal(HttpStatusCode.InternalServerError, (await site.GetAsync("/Table?children")).Status);
        await site.Log.WaitForAsync("cannot have children");
    }

    [Fact]
    public async Task SlowIslands_WaitTogether_AndOnlyThosePastTheDeadlineAreLeftToTheBrowser()
    {
        string[] keys = [World.NewId(), World.NewId(), World.NewId()];
        var site = await world.RazorAsync();
        await site.GetAsync($"/Table?wait={World.NewId()}");
        Array.ForEach(keys[..2], key => world.Backend[key].Hold());

        var view = await site.GetAsync($"/Table?wait={string.Join("&wait=", keys)}");

        await Task.WhenAll(keys.Select(key => world.Backend[key].CalledAsync()));
        Assert.Equal(2, view.Document.QuerySelectorAll("tr").Length);
        Assert.InRange(view.Document.QuerySelectorAll("[data-empty]").Length, 2, 3);
        Array.ForEach(keys[..2], key => world.Backend[key].Release());
    }

    [Fact]
    public async Task TurboMorphs_SamePropsKeepTheState_AndNewOnesShow()
    {
        await using var tab = await OpenAsync("turbo");
        await tab.CountsAsync("#counter button");

        await MorphAsync();
        await tab.CountsAsync("#counter button", 2);

        await tab.Page.EvaluateAsync("document.cookie = 'name=40; path=/'");
        await MorphAsync();
        await tab.SeesAsync("#counter button", "40");
        await tab.HydratedAsync("#counter button");
        await tab.CountsAsync("#counter button", 41);
        await Expect(tab["#counter button"]).ToHaveCSSAsync("padding-top", "7px");
        AssertClean(tab);

        Task MorphAsync() =>
            tab.Page.EvaluateAsync(
                "new Promise(done => { addEventListener('turbo:morph', done, { once: true }); Turbo.visit(location.href, { action: 'replace' }) })"
            );
    }

    [Theory]
    [InlineData("turbo")]
    [InlineData("htmx")]
    public async Task Back_ShowsWhatAFullLoadWould(string library)
    {
        await using var tab = await OpenAsync(library);
        await tab.CountsAsync("#counter button");
        await tab["#open"].ClickAsync();
        await tab.SeesAsync("aside", "Popup");

        await tab["#away"].ClickAsync();
        await Expect(tab["button, link[rel=stylesheet]"]).ToHaveCountAsync(0);
        await tab.Page.EvaluateAsync("history.back()");

        await tab.SeesAsync("#counter button", "0");
        await tab.HydratedAsync("#counter button");
        await tab.CountsAsync("#counter button");
        await Expect(tab["#counter button"]).ToHaveCSSAsync("padding-top", "7px");
        await Expect(tab["aside"]).ToHaveCountAsync(0);
        Assert.Equal(1, tab.Loads);
        AssertClean(tab);
    }

    [Fact]
    public async Task HeadIsReplaced_TheStylesComeBack()
    {
        await using var tab = await OpenAsync("htmx");
        await Expect(tab["body link[rel=stylesheet]"]).ToHaveCountAsync(0);

        await tab.Page.EvaluateAsync("document.head.replaceChildren()");

        await Expect(tab["#counter button"]).ToHaveCSSAsync("padding-top", "7px");
    }

    private static void AssertClean(Tab tab) =>
        Assert.DoesNotContain(tab.Problems, problem => !problem.Contains("preload"));

    private async Task<Tab> OpenAsync(string library)
    {
        var script = string.Join(
            ";\n",
            Libraries[library].Select(file => File.ReadAllText(Path.Combine(Workspace.Root, "node_modules", file)))
        );
        var tab = await world.NewTabAsync((await world.RazorAsync()).Url);
        await tab.Page.RouteAsync("**/library/*", route =>
            route.FulfillAsync(new() { ContentType = "text/javascript", Body = script })
        );
        await tab.Page.GotoAsync($"/Guested/{library}/1?policy=");
        await tab.HydratedAsync("#counter button");
        await tab.HydratedAsync("#open");
        return tab;
    }
}
