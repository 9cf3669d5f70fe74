using System.Xml.Linq;

namespace Fermata.Tests.Services;

public sealed class KestrelGuardTests(World world) : GuardTests(world.OnKestrel)
{
    [Fact]
    public async Task FormIsPostedToAJsonRoute_ItIsRefusedAsWithoutFermata()
    {
        var site = await World.FencesAsync();
        var reply = await site.PostAsync("/api/json", new FormUrlEncodedContent([new("name", "a")]));
        Assert.Equal(HttpStatusCode.UnsupportedMediaType, reply.Status);
        Assert.Equal("a", (await site.PostJsonAsync("/api/json", """{"name":"a"}""")).Text);
    }
}

public class GuardTests(World world)
{
    protected World World => world;

    [Fact]
    public async Task RouteValue_AlsoHasItsOldName_AndNoHeaderGivesThePageAnother()
    {
        var site = await world.FencesAsync();
        var page = await site.GetAsync("/orgs/acme/settings");
        Assert.Equal("acme", page.Header("Positional"));

        var reply = await site.PostAsync(
            "/orgs/%25252561cme/settings",
            Forms.From(page),
            "Use: values",
            "X-WAWS-Unencoded-URL: /orgs/%61cme/settings?%25"
        );
        Assert.Matches("^/\\?ran-for=%(25)*61cme$", reply.Header("Location"));
    }

    [Fact]
    public async Task Sitemap_HasAllThatACrawlerWouldGet_AndTakesNoPermits()
    {
        const string Limited = "Host: limited.example";
        var site = await world.FencesAsync();
        var reply = await site.GetAsync("/sitemap.xml", Limited, await site.SignInAsync("ada/admin"));
        var paths = XDocument.Parse(reply.Text).Root!.Elements().Select(url => new Uri(url.Value).AbsolutePath);
        string[] expected =
        [
            .. "/ /draft /large /desk /desk/none /desk/one /desk/server".Split(' '),
            .. Enumerable.Range(0, 1005).Select(id => $"/many/{id}"),
        ];
        Assert.Equal(expected.Order(), paths.Order());
        Assert.Equal(HttpStatusCode.OK, (await site.GetAsync("/", Limited)).Status);
    }

    [Fact]
    public async Task Prefetch_SetsNoCookieButARenewedSignIn_AndSaysWhatItIs()
    {
        var site = await world.FencesAsync();
        var visitor = await site.SignInAsync("eve/old");
        var prefetch = await site.GetAsync("/?language=de&_fermata=static", visitor);
        Assert.True(prefetch.Header("Purpose-Seen") == "prefetch", $"{prefetch}\n{site.Log}");
        Assert.StartsWith(".AspNetCore.Cookies=", Assert.Single(prefetch.Headers("Set-Cookie")));

        var visit = await site.GetAsync("/?language=de&_fermata=data");
        Assert.Null(visit.Header("Purpose-Seen"));
        Assert.StartsWith("language=de", visit.Header("Set-Cookie"));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task ActionLeavesAChangeUnsaved_TheHolesAfterItHaveTheTenantButNotTheChange(bool scripts)
    {
        await using var tab = await world.NewTabAsync((await world.FencesAsync()).Url, scripts: scripts);
        await tab.Page.Context.SetExtraHTTPHeadersAsync([new("Use", "scoped"), new("Tenant", "before")]);
        await tab.Page.GotoAsync("/draft", new() { WaitUntil = Microsoft.Playwright.WaitUntilState.DOMContentLoaded });
        if (scripts)
        {
            await tab.HydratedAsync("#draft");
        }

        await tab.Page.Context.SetExtraHTTPHeadersAsync([new("Use", "scoped"), new("Tenant", "after")]);
        await tab["#draft button"].ClickAsync();
        await tab.SeesAsync("output", "It is not saved.");
        await tab.SeesAsync("#unsaved", "after has 0");
    }

    [Fact]
    public async Task ActionFailsAfterUsingTheRequestsScope_APlainFormGetsTheErrorPage()
    {
        var site = await world.FencesAsync();
        var form = Forms.From(await site.GetAsync("/draft"), ("text", "a"), ("throw", ""));
        var reply = await site.PostAsync("/draft", form, "Use: scoped", "Tenant: a");
        Assert.Equal(HttpStatusCode.InternalServerError, reply.Status);
        reply.AssertWhole();
    }

    [Fact]
    public async Task ActionRedirectsToAGuardedPage_ThatPagesGuardStillRuns()
    {
        await using var tab = await world.OpenAsync(await world.FencesAsync(), "/orgs/acme/editor");
        await Patience.UntilAsync(() => tab.Page.EvaluateAsync<bool>("'isEditing' in window"), isThere => isThere);

        var target = await tab.Page.RunAndWaitForResponseAsync(
            () => tab.Page.EvaluateAsync("void toMembers()"),
            response => response.Url.Contains("/members")
        );

        Assert.Equal(403, target.Status);
    }

    [Fact]
    public async Task ActionIsCalledAfterItsPageWasLeft_ItRunsOnceAtThatAddress_AndTheVisitorStays()
    {
        var site = await world.FencesAsync();
        var id = World.NewId();
        await using var tab = await world.OpenAsync(site, $"/orgs/acme/editor#{id}");
        var posts = new List<string>();
        tab.Page.Request += (_, request) =>
            posts.AddRange(request.Method == "POST" ? [new Uri(request.Url).AbsolutePath] : []);
        await Patience.UntilAsync(() => tab.Page.EvaluateAsync<bool>("'isEditing' in window"), isThere => isThere);
        await tab["#leave"].ClickAsync();
        await Patience.UntilAsync(() => tab.Page.EvaluateAsync<bool>("'isSaved' in window"), isThere => isThere);

        Assert.Equal(["/orgs/acme/editor"], posts);
        Assert.Equal($"""["{id} of acme"]""", (await site.GetAsync($"/api/notes/{id}")).Text);
        Assert.Equal(("/orgs/other", 1), (new Uri(tab.Page.Url).AbsolutePath, tab.Loads));
        tab.AssertClean();
    }
}
