using System.Collections.Concurrent;

namespace Fermata.Tests.Guest;

[Collection(Lanes.OwnSites)]
public sealed class IslandTests(World world)
{
    [Fact]
    public async Task UnderAStrictPolicy_EachHydratesWhenItSays_WithItsOwnIds_AndOnlyItsOwnCode()
    {
        var site = await world.RazorAsync();
        await using var tab = await world.NewTabAsync(site.Url);
        var scripts = new ConcurrentBag<string>();
        tab.Page.Request += (_, request) => scripts.Add(request.Url);
        var response = await tab.Page.GotoAsync("/Counters");
        Assert.Equal(
            "default-src 'self'; img-src https://pictures.example data:",
            response!.Headers["content-security-policy"]
        );

        foreach (var (id, next) in ((string, int)[])[("load", 4), ("idle", 1), ("cached", 1)])
        {
            await tab.HydratedAsync($"#{id} button");
            await tab.CountsAsync($"#{id} button.dark", next);
        }

        Assert.DoesNotContain(scripts, url => url.Contains("island-Far") || url.Contains("island-Values"));
        await tab["#visible button"].ScrollIntoViewIfNeededAsync();
        await tab.HydratedAsync("#visible button");
        await tab.CountsAsync("#visible button", 101);
        await tab.CountsAsync("#never button", 0);
        Assert.Equal(
            5,
            await tab.Page.EvaluateAsync<int>(
                "new Set([...document.querySelectorAll('button[id]')].map(b => b.id)).size"
            )
        );
        tab.AssertClean();
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Styles_AreInTheFirstHtml_InTheOrderOfTheImports(bool scripts)
    {
        await using var tab = await world.OpenAsync(await world.RazorAsync(), "/Counters", scripts: scripts);
        if (scripts)
        {
            await tab.LoadedAsync();
            await Expect(tab["body link[rel=stylesheet]"]).ToHaveCountAsync(0);
            await tab["#row"].EvaluateAsync("row => row.remove()");
            await Expect(tab["#badge button"]).ToHaveCSSAsync("color", "rgb(2, 2, 2)");
            await tab["header"].EvaluateAsync("header => header.remove()");
        }
        else
        {
            await Expect(tab["#badge button"]).ToHaveCSSAsync("padding-top", "9px");
        }

        await Expect(tab["#idle button"]).ToHaveCSSAsync("padding-top", "7px");
    }

    [Theory]
    [InlineData("</script><img src=x onerror=alert(1)>\"'&amp;<!--")]
    [InlineData("a\u2028b \U0001F3BB \\ud800n1 $& ${x}")]
    public async Task Props_KeepTheirExactValues_AndAVisitorsTextStaysText(string text)
    {
        var site = await world.RazorAsync();
        var path = $"/Values?text={Uri.EscapeDataString(text)}";
        const string Values = "9223372036854775807 string 0.10 2026-01-02T01:04:05.000Z Friday true 1,255 ada";
        var reply = await site.GetAsync(path);
        Assert.Equal((text, Values), (reply.TextOf("p"), reply.TextOf("pre")));
        Assert.DoesNotContain("secret-hash", reply.Text);

        await using var tab = await world.OpenAsync(site, path);
        await tab.HydratedAsync("p");
        Assert.Equal((text, Values), (await tab["p"].TextContentAsync(), await tab["pre"].TextContentAsync()));
        tab.AssertClean();
    }

    [Fact]
    public async Task InsertedByAScript_ItMounts_AndKeepsItsStateWhenMoved()
    {
        await using var tab = await world.OpenAsync(await world.RazorAsync(), "/Later");
        await tab["main"]
            .EvaluateAsync("async main => { main.innerHTML = await (await fetch('/One/Counter')).text(); }");
        await tab.HydratedAsync("button");
        await tab.CountsAsync("button");
        await tab["fermata-island"].EvaluateAsync("island => document.body.append(island)");
        await tab.CountsAsync("button", 2);
        await Expect(tab["button"]).ToHaveCSSAsync("padding-top", "7px");
        tab.AssertClean();
    }

    [Fact]
    public async Task ItFailsInNode_TheViewIsSent_AndTheBrowserRendersIt()
    {
        var site = await world.RazorAsync();
        await using var tab = await world.OpenAsync(site, "/One/OnlyInBrowser?hydrate=never");
        await tab.SeesAsync("p", "/One/OnlyInBrowser");
        await site.Log.WaitForAsync("window is not defined");
    }

    [Fact]
    public async Task NodeIsStuck_TheViewIsSent_AndItsIslandsRenderInTheBrowser()
    {
        await using var site = await world.StartAsync(SiteSetup.Razor());
        var node = (await site.ProcessIdsAsync()).Single();
        Processes.Freeze(node);
        try
        {
            await using var tab = await world.OpenAsync(site, "/Counters");
            await tab.CountsAsync("#load button", 4);
            await tab.SeesAsync("#badge button", "Badge");
            tab.AssertClean();
            Assert.Equal(1, site.Log.Count("is left to the browser"));
        }
        finally
        {
            Processes.Kill(node);
        }
    }

    [Theory]
    [InlineData("/One/Nope", "no island named 'Nope'. The folder islands has: Counter")]
    [InlineData("/One/Counter?hydrate=soon", "hydrate is 'soon'")]
    public async Task WrongTag_FailsWithTheCause(string path, string cause)
    {
        var site = await world.RazorAsync();
        Assert.Equal(HttpStatusCode.InternalServerError, (await site.GetAsync(path)).Status);
        await site.Log.WaitForAsync(cause);
    }

    [Fact]
    public async Task AppWithNoPages_HasItsIslands_AndKeepsEveryPath()
    {
        using var app = new Scratch().With("islands/Plain.jsx", "export default () => <p>Plain</p>;");
        await using var site = await world.StartAsync(SiteSetup.Razor() with { App = app.Folder });
        Assert.Equal("Plain", (await site.GetAsync("/One/plain")).TextOf("p"));
        Assert.Equal("The app's own 404", (await site.GetAsync("/")).Text);
    }

    [Fact]
    public async Task UnderAPathBase_TheyLoadFromIt()
    {
        var setup = SiteSetup.Razor();
        setup.Settings["Fermata__PathBase"] = "shop/";
        await using var site = await world.StartAsync(setup);
        await using var tab = await world.NewTabAsync(site.Url);
        var urls = new ConcurrentBag<string>();
        tab.Page.Request += (_, request) => urls.Add(new Uri(request.Url).AbsolutePath);
        await tab.Page.GotoAsync("/shop/Counters");
        await tab.HydratedAsync("#load button");
        await tab.CountsAsync("#load button", 4);
        Assert.All(urls, url => Assert.StartsWith("/shop/", url));
        tab.AssertClean();
    }
}
