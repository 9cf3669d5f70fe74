using System.Text;
using System.Text.RegularExpressions;
using Fermata.Shells;

namespace Fermata.Tests.Visitors;

[Collection(Lanes.OwnSites)]
public sealed class VariantTests(World world)
{
    private const string Red = "Cookie: tenant=red";
    private const string Blue = "Cookie: tenant=blue";

    private readonly string _name = World.NewId();

    private static SiteSetup Setup(params (string Name, string Value)[] settings)
    {
        var setup = SiteSetup.Real("variants") with { App = World.VariantsApp };
        Array.ForEach(settings, setting => setup.Settings[setting.Name] = setting.Value);
        return setup;
    }

    [Fact]
    public async Task Fragment_HasItsRequestsVariant_OrTheOneThatIsNamed_AndALackingOneIsWarnedOf()
    {
        await using var site = await world.StartAsync(Setup());
        Assert.Equal(
            "tenant-red- culture-de-DE- 1.234,50",
            (await site.GetAsync("/api/teaser", Red, "Accept-Language: de-DE")).Text
        );
        Assert.Equal(
            "tenant-blue- culture-de-DE- 1.234,50",
            (await site.GetAsync("/api/teaser-job?Tenant=blue&culture=de-DE", Red)).Text
        );
        Assert.DoesNotContain("no value for the variant", site.Log.ToString());

        Assert.Equal("tenant-- culture-en-US- 1,234.50", (await site.GetAsync("/api/teaser-job", Red)).Text);
        await site.Log.WaitForAsync("no value for the variant tenant");
        Assert.Equal(HttpStatusCode.InternalServerError, (await site.GetAsync("/api/teaser-job?tennant=red")).Status);
        await site.Log.WaitForAsync("Shells do not vary by 'tennant'");
    }

    [Fact]
    public async Task RandomTenantsCulturesAndDrafts_OnTwoInstancesWithInvalidations_EachMarkIsOnlyWhereItBelongs()
    {
        var setup = Setup();
        await using var one = await world.StartAsync(setup);
        await using var other = await world.StartAsync(setup);
        string[] paths = ["/", "/news/a", "/news/b", "/news/only-red", "/news/only-blue", "/nowhere"];
        string[] formats = ["Accept: text/html", "Accept: text/x-component", "User-Agent: Googlebot/2.1"];
        string? lastTag = null;

        await Task.WhenAll(
            Enumerable
                .Range(1, 12)
                .Select(async seed =>
                {
                    var random = new Random(seed);
                    for (var step = 0; step < 30; step++)
                    {
                        var (site, path) = (Pick([one, other]), Pick(paths));
                        var (tenant, culture, isDraft) = (
                            Pick(["red", "blue", "green"]),
                            Pick(["en-US", "de-DE"]),
                            random.Next(4) == 0
                        );
                        string[] visitor =
                        [
                            $"Cookie: tenant={tenant}{(isDraft ? "; draft=1" : "")}",
                            $"Accept-Language: {culture}",
                        ];
                        var reply = random.Next(8) switch
                        {
                            0 => await site.PostAsync(
                                "/news/a",
                                Forms.From(await site.GetAsync("/news/a", visitor)),
                                visitor
                            ),
                            1 => await site.GetAsync($"{path}?_fermata=static", visitor),
                            _ => await site.GetAsync(path, [Pick(formats), .. visitor]),
                        };
                        // A draft is not prefetched, and its data may end at notFound().
                        if (isDraft && !MarksIn(reply.Text).Any())
                        {
                            continue;
                        }

                        string[] marks =
                        [
                            $"culture-{culture}-",
                            .. isDraft ? (string[])["draft-mark-"] : [],
                            $"tenant-{tenant}-",
                        ];
                        Assert.Equal(marks, MarksIn(reply.Text));
                        Assert.Equal("private, no-store", reply.Header("Cache-Control"));
                        Assert.DoesNotContain(culture == "en-US" ? "1.234,50" : "1,234.50", reply.Text);
                        lastTag = reply.Header("ETag") ?? lastTag;
                    }

                    T Pick<T>(T[] choices) => choices[random.Next(choices.Length)];
                })
        );

        Assert.Equal(
            HttpStatusCode.OK,
            (await one.GetAsync("/", "Cookie: tenant=new", $"If-None-Match: {lastTag}")).Status
        );
        var blobs = await one.StoredShellsAsync();
        Assert.InRange(blobs.Count, 20, 4 * 6 + 4 + 1);
        foreach (var name in blobs)
        {
            var shell = ShellRecord.Read((await one.Blobs.GetBlobClient(name).DownloadContentAsync()).Value.Content);
            var key = Regex.Match(shell.Facts.Variant, "culture=([^&]+).*tenant=(.+)").Groups;
            byte[] all = [.. shell.Html.Plain.Span, .. shell.Data.Plain.Span, .. shell.State];
            Assert.Equal([$"culture-{key[1]}-", $"tenant-{key[2]}-"], MarksIn(Encoding.UTF8.GetString(all)));
        }
    }

    [Fact]
    public async Task QueryFilter_AppliesInAShell_AndAPathOrATagReachesAllVariants()
    {
        var (site, path) = (await SiteAsync(), $"/news/{_name}");
        var page = await site.GetAsync(path, Blue);
        await site.PostAsync(path, Forms.From(page, ("note", $"{_name} of red")), Red);
        Assert.Equal($"{_name} of red", (await site.GetAsync(path, Red)).TextOf("#notes"));
        var blue = await site.GetAsync(path, Blue);
        Assert.Equal(("", "fermata; fwd=miss"), (blue.TextOf("#notes"), blue.Header("Cache-Status")));

        await site.PostJsonAsync("/_fermata/revalidate", $$"""{"paths":["{{path}}"]}""");
        Assert.Equal("fermata; fwd=miss", (await site.GetAsync(path, Red)).Header("Cache-Status"));
        Assert.Equal("fermata; fwd=miss", (await site.GetAsync(path, Blue)).Header("Cache-Status"));
    }

    [Fact]
    public async Task NotFoundAndLastGoodShell_AreOnlyTheirVariants_AndNoValueIsNotFound()
    {
        var site = await SiteAsync();
        Assert.Equal(HttpStatusCode.NotFound, (await site.GetAsync("/news/only-red", Blue)).Status);
        Assert.Equal(HttpStatusCode.OK, (await site.GetAsync("/news/only-red", Red)).Status);
        var nobody = await site.GetAsync("/");
        Assert.Equal((HttpStatusCode.NotFound, ""), (nobody.Status, nobody.Text));

        await site.GetAsync($"/news/{_name}", Red);
        world.Backend[_name].Fails = true;
        await site.InvalidateAsync("news");
        Assert.Equal("fermata; fwd=stale", (await site.GetAsync($"/news/{_name}", Red)).Header("Cache-Status"));
        Assert.Equal(HttpStatusCode.InternalServerError, (await site.GetAsync($"/news/{_name}", Blue)).Status);
    }

    [Theory]
    [InlineData("tenant", HttpStatusCode.SeeOther)]
    [InlineData("draft", HttpStatusCode.SeeOther)]
    [InlineData("other", HttpStatusCode.OK)]
    public async Task PlainFormSetsACookie_ThePageIsAskedForAnew_OnlyIfItsVariantChanges(
        string cookie,
        HttpStatusCode status
    )
    {
        var site = await SiteAsync();
        var form = Forms.From(await site.GetAsync("/news/a", Red), ("cookie", cookie), ("value", "blue"));
        Assert.Equal(status, (await site.PostAsync("/news/a", form, Red)).Status);
    }

    [Fact]
    public async Task PrefetchOfAnotherVariant_IsNeverShown()
    {
        var site = await SiteAsync();
        await using var tab = await world.NewTabAsync(site.Url);
        await SetTenantAsync("red");
        await tab.Page.GotoAsync("/");
        await tab.WithRouterAsync();
        await tab.AnsweredAsync(_name, () => tab.Page.EvaluateAsync($"router.prefetch('/news/{_name}')"));

        await SetTenantAsync("blue");
        var blue = world.Backend[_name].Hold();
        await tab.Page.EvaluateAsync($"void router.push('/news/{_name}')");
        await blue.CalledAsync(2);
        await Expect(tab["h1"]).ToHaveCountAsync(0);
        blue.Release();
        await tab.SeesAsync("h1", "tenant-blue- culture-en-US-");

        Task SetTenantAsync(string id) =>
            tab.Page.Context.AddCookiesAsync([
                new()
                {
                    Name = "tenant",
                    Value = id,
                    Url = site.Url.ToString(),
                },
            ]);
    }

    [Theory]
    [InlineData(true, "X-Original-Host: red.shops.example", "https://red.shops.example", "red")]
    [InlineData(true, "X-Forwarded-Host: BLUE.example:443, proxy.internal", "https://blue.example", "blue")]
    [InlineData(true, "X-Original-Host: green.example", null, null)]
    [InlineData(true, "X-Original-Host: a/b.shops.example", null, null)]
    [InlineData(false, "X-Original-Host: red.shops.example", "https://red.shops.example", "red")]
    [InlineData(false, "Host: blue.example", "https://blue.example", "blue")]
    [InlineData(false, "X-Original-Host: green.example", null, null)]
    public async Task SeveralPublicHosts_BehindAProxy_EachIsItsOwnTenant_AndAnUnlistedOneIsNobodys(
        bool onKestrel,
        string header,
        string? origin,
        string? tenant
    )
    {
        var site = await (onKestrel ? world.OnKestrel : world).SharedAsync(
            "hosts",
            Setup(("Fermata__PublicOrigin", "https://blue.example, https://*.shops.example"))
        );
        var reply = await site.GetAsync("/news/a", header);
        Assert.Equal(origin, reply.Document.QuerySelector("#origin")?.GetAttribute("title"));
        Assert.Equal(tenant is null ? null : $"tenant-{tenant}- culture-en-US-", reply.TextOf("h1"));
        if (origin is not null)
        {
            Assert.Equal(
                HttpStatusCode.OK,
                (await site.PostAsync("/news/a", Forms.From(reply), header, $"Origin: {origin}")).Status
            );
            Assert.Equal(
                HttpStatusCode.Forbidden,
                (
                    await site.PostAsync("/news/a", Forms.From(reply), header, "Origin: https://other.shops.example")
                ).Status
            );
        }
    }

    [Fact]
    public async Task Prerendering_CoversTheListedValues_AndFurtherOrLongOnes_AreServedButNotStored()
    {
        await using var site = await world.StartAsync(Setup(("Fermata__MaxVariants", "4")));
        var lines = (await site.PostAsync("/_fermata/prerender", null)).Text;
        Assert.True(Regex.Count(lines, "rendered") == 8, lines);
        var listed = await site.GetAsync("/news/of-blue", Blue, "Accept-Language: de-DE");
        Assert.Equal(
            ("fermata; hit", "tenant-blue- culture-de-DE- 1.234,50"),
            (listed.Header("Cache-Status"), listed.TextOf("#shell"))
        );

        foreach (var tenant in (string[])["green", "green", new('x', 257)])
        {
            var reply = await site.GetAsync("/", $"Cookie: tenant={tenant}");
            Assert.Equal(
                ("fermata; fwd=miss", $"tenant-{tenant}- culture-en-US- 1,234.50"),
                (reply.Header("Cache-Status"), reply.TextOf("#shell"))
            );
        }

        Assert.Equal(8, (await site.StoredShellsAsync()).Count);
        await site.Log.WaitForAsync(@"Fermata:MaxVariants \(4\)");
        await site.Log.WaitForAsync("variant tenant has more than 256 characters");
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task NoneDeclared_AShellHasTheDefaultCulture_NoTenant_AndIsPublic(bool onKestrel)
    {
        await using var site = await world.StartAsync(
            SiteSetup.Real("french") with
            {
                App = World.VariantsApp,
                OnKestrel = onKestrel,
            }
        );
        var reply = await site.GetAsync("/", "Accept-Language: en-US", "Use: scoped", "Tenant: red");
        Assert.Matches(@"^tenant-- culture-fr-FR- 1\s234,50$", reply.TextOf("#shell"));
        Assert.StartsWith("public", reply.Header("Cache-Control"));
        await site.GetAsync("/news/a");
        await site.Log.WaitForAsync(@"Shells do not vary by ""tenant"". Call VaryBy");
    }

    private static IEnumerable<string> MarksIn(string text) =>
        Regex
            .Matches(text, @"tenant-\w*-|culture-\w+-\w+-|draft-mark-")
            .Select(match => match.Value)
            .Distinct()
            .Order();

    private Task<RunningSite> SiteAsync() => world.SharedAsync("variants", Setup());
}
