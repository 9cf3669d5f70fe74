using System.Text.RegularExpressions;
using Fermata.Cli.Shipping;

namespace Fermata.Tests.Shells;

public sealed class CdnTests(World world)
{
    private readonly string _id = World.NewId();

    [Fact]
    public async Task Browser_GetsTheShellAlone_ForASharedCache_WithNoNonce()
    {
        var reply = await (await world.LabAsync()).GetAsync($"/cached/{_id}", "Cookie: name=ada");

        Assert.Equal("public, max-age=0, s-maxage=60", reply.Header("Cache-Control"));
        Assert.DoesNotContain("nonce", reply.Header("Content-Security-Policy") + reply.Text);
        Assert.EndsWith("</body></html>", reply.Text);
        Assert.Equal((null, 0), (reply.TextOf("#visitor"), world.Backend[$"hole-{_id}"].Calls));
    }

    [Theory]
    [InlineData("?set-cookie", "Accept: text/html")]
    [InlineData("?_fermata=fresh", "Accept: text/html")]
    [InlineData("", "User-Agent: Googlebot")]
    [InlineData("", null)]
    public async Task ResponseIsOneVisitors_OrForACrawler_ItIsWholeAndPrivate(string query, string? header)
    {
        var site = await world.LabAsync();
        var reply = await site.GetAsync($"/cached/{_id}{query}", header ?? await site.SignInAsync());

        reply.AssertWhole();
        Assert.Equal(("private, no-store", "nobody"), (reply.Header("Cache-Control"), reply.TextOf("#visitor")));
    }

    [Theory]
    [InlineData("")]
    [InlineData("plain")]
    public async Task CachedShell_GetsItsHoles_NewerData_AndAtLastA404_WithNoLoop(string kind)
    {
        var (site, id) = (await world.LabAsync(), kind + _id);
        await using var cache = await CachingProxy.StartAsync(site);
        await VisitAsync("old", "shell:old", loads: 1);
        await VisitAsync("new", "shell:new", loads: 1);
        await VisitAsync("gone", null, loads: 2);

        async Task VisitAsync(string text, string? heading, int loads)
        {
            world.Backend[$"shell-{id}"].Value = text;
            await site.InvalidateAsync(id);
            await using var tab = await world.NewTabAsync(cache.Url, text);
            var document = await tab.Page.GotoAsync(
                $"/cached/{id}?a=1#b",
                new() { WaitUntil = Microsoft.Playwright.WaitUntilState.Commit }
            );
            if (heading is null)
            {
                await Expect(tab["h1"]).Not.ToContainTextAsync("shell");
                await Expect(tab.Page).ToHaveURLAsync($"/cached/{id}?a=1#b");
                Assert.Equal(loads, tab.Loads);
                return;
            }

            Assert.Contains("shell:old", await document!.TextAsync());
            await tab.SeesAsync("h1", heading);
            await tab.CountsAsync(kind == "" ? "#hole-counter" : "#layout-counter");
            await (kind == "" ? tab.SeesAsync("#visitor", text) : Task.CompletedTask);
            Assert.Equal(loads, tab.Loads);
            tab.AssertClean();
        }
    }

    [Fact]
    public async Task CachedShellIsOfAnotherBuild_ThePageIsLoadedOnce_PastTheCache()
    {
        await using var cache = await CachingProxy.StartAsync(await world.LabAsync());
        await using var tab = await world.NewTabAsync(cache.Url, "ada");
        await tab.Page.GotoAsync("/cached/1");
        await tab.SeesAsync("#visitor", "ada");

        cache.Site = await world.ApartAsync();
        await tab.Page.GotoAsync("/cached/1", new() { WaitUntil = Microsoft.Playwright.WaitUntilState.Commit });

        await Expect(tab["form[method=POST]"]).ToBeAttachedAsync();
        await Expect(tab.Page).ToHaveURLAsync("/cached/1");
        Assert.Equal(3, tab.Loads);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true, Explicit = true)]
    public async Task ManyVisitors_WithInvalidationsAndADeployment_NoneIsInAnythingThatTheCacheKeeps(bool isNginx)
    {
        var setup = new SiteSetup
        {
            App = World.ApartApp,
            Port = TestPorts.Take(),
            Settings = { ["Fermata__Pool__Size"] = "1" },
        };
        var site = isNginx ? await world.StartAsync(setup) : await world.ApartAsync();
        await using var proxy = await CachingProxy.StartAsync(site);
        await using var nginx = isNginx ? await Nginx.StartAsync(setup.Port) : null;
        using var http = new HttpClient(
            new SocketsHttpHandler
            {
                UseProxy = false,
                UseCookies = false,
                SslOptions =
                {
                    RemoteCertificateValidationCallback = (_, certificate, _, _) =>
                        certificate?.Subject == "CN=127.0.0.1",
                },
            }
        )
        {
            BaseAddress = nginx?.Url ?? proxy.Url,
        };

        await Task.WhenAll(Enumerable.Range(1, 8).Select(VisitAsync));
        if (isNginx)
        {
            using var checks = new SiteChecks(new(nginx!.Url, "/cached/1"));
            Assert.Contains(await checks.RunAsync(default).ToListAsync(), check =>
                check is ("Cache", Verdict.Passed, _)
            );
            await site.DisposeAsync();
        }

        await using var next = isNginx ? await world.StartAsync(setup with { App = World.LabApp }) : null;
        site = proxy.Site = next ?? await world.LabAsync();
        await Task.WhenAll(Enumerable.Range(9, 8).Select(VisitAsync));

        var kept = (nginx?.Kept ?? proxy.Kept).ToList();
        Assert.True(kept.Count >= 4);
        Assert.All(kept, text => Assert.DoesNotMatch(@"mark-\d|nonce-", text));

        async Task VisitAsync(int visitor)
        {
            var (random, mark) = (new Random(visitor), $"mark-{visitor}-");
            for (var step = 0; step < 10; step++)
            {
                var path = $"/cached/{random.Next(1, 7)}";
                var query = random.GetItems(["", "", "?_fermata=data", "?_fermata=fresh", "?set-cookie"], 1)[0];
                using var request = new HttpRequestMessage(HttpMethod.Get, path + query)
                {
                    Headers = { { "Cookie", $"name={mark}" } },
                };
                using var response = await http.SendAsync(request);
                var marks = Regex
                    .Matches(await response.Content.ReadAsStringAsync(), @"mark-\d+-")
                    .Select(match => match.Value)
                    .Distinct();
                Assert.Equal(query == "" ? [] : [mark], marks);
                await (
                    step % 5 == 0
                        ? site.PostJsonAsync("/_fermata/revalidate", $$"""{"paths":["{{path}}"]}""")
                        : Task.CompletedTask
                );
            }
        }
    }

    [Fact]
    public async Task Check_TellsWhetherThePageIsCached()
    {
        var site = await world.LabAsync();
        using var checks = new SiteChecks(new(site.Url, $"/cached/{_id}"));
        var results = await checks.RunAsync(default).ToListAsync();
        Assert.DoesNotContain(results, check => check.Verdict == Verdict.Failed);
        Assert.Contains("is not cached", results.Single(check => check.Name == "Cache").Detail);
    }
}
