using Deque.AxeCore.Playwright;
using Fermata.Cli;

namespace Fermata.Tests.Browser;

[Collection(Lanes.OwnSites)]
public sealed class StorefrontTests(World world)
{
    private static readonly SiteSetup Storefront = new()
    {
        App = Workspace.DefaultApp,
        Worker = SiteSetup.ShippedWorker,
    };

    internal static readonly SiteSetup InDevelopment = Storefront with
    {
        Settings = new() { ["AZURE_FUNCTIONS_ENVIRONMENT"] = "Development" },
    };

    [Fact]
    public async Task BrowseSearchBuySignInAndGoBack_WithACleanConsole_AndNothingSeriousForAxe()
    {
        await JourneyAsync((await world.SharedAsync("storefront", InDevelopment)).Url, audits: true);
    }

    [Fact]
    public async Task BehindAProxyThatEndsHttps_CachesByUrl_AndDropsAccept_TheSameJourneyWorks()
    {
        await using var proxy = await CachingProxy.StartAsync(await world.SharedAsync("storefront", InDevelopment));
        await JourneyAsync(proxy.Url);
        await JourneyAsync(proxy.Url);
        Assert.NotEqual(0, proxy.Hits);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task UnderAPathBase_TheSameBuildMakesTheSameJourney_AndAsksForNothingOutsideIt(bool onKestrel)
    {
        await using var site = await world.StartAsync(
            InDevelopment with
            {
                OnKestrel = onKestrel,
                Worker = onKestrel
                    ? Path.Combine(Workspace.Root, "infra", "aspnetcore", "bin", "Release", "net10.0")
                    : SiteSetup.ShippedWorker,
                Settings = new(InDevelopment.Settings)
                {
                    ["Fermata__PathBase"] = "/my/shop",
                    ["Fermata__Pool__Size"] = "1",
                },
            }
        );
        await JourneyAsync(new(site.Url, "/my/shop"));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task SwitchingLanguage_ChangesTheShellAndTheHoles_AndBackShowsNoPageOfTheOther(bool scripts)
    {
        await using var tab = await world.NewTabAsync(
            (await world.SharedAsync("storefront", InDevelopment)).Url,
            scripts: scripts
        );
        await tab.Page.GotoAsync("/guides/practice");
        await tab.Page.GotoAsync("/");
        await tab["section:last-of-type >> text=Tuning fork"].ClickAsync();
        await tab.SeesAsync(".price", "€14.00");
        await tab["text=Français"].ClickAsync();
        await tab.SeesAsync(".price", "14,00 €");
        await Expect(tab["html"]).ToHaveAttributeAsync("lang", "fr");
        if (scripts)
        {
            await tab["text=Ajouter au panier"].ClickAsync();
            await tab.SeesAsync(".cart-line", "1 dans le panier · 14,00 €");
        }

        while (!tab.Page.Url.EndsWith("/practice", StringComparison.Ordinal))
        {
            await tab.Page.GoBackAsync();
            await Expect(tab["html"]).ToHaveAttributeAsync("lang", "fr");
        }

        await tab.SeesAsync("h1", "Exercice");
        tab.AssertClean();
    }

    private async Task JourneyAsync(Uri site, bool audits = false)
    {
        await using var tab = await world.NewTabAsync(site);
        tab.Page.Request += (_, request) =>
        {
            if (!request.Url.StartsWith(site.ToString(), StringComparison.Ordinal))
            {
                tab.Problems.Enqueue($"{request.Url} is outside the site.");
            }
        };
        await tab.Page.GotoAsync(site.ToString());
        await ArrivesAsync("Take your time.", "Cart is empty");

        await tab.HydratedAsync("[name=q]");
        await tab["[name=q]"].FillAsync("fork");
        await Patience.UntilAsync(
            () => tab["#suggestions option"].AllTextContentsAsync(),
            names => names.Any(name => name.Contains("fork", StringComparison.OrdinalIgnoreCase))
        );
        await tab["[name=q]"].PressAsync("Enter");
        await ArrivesAsync("2 found for “fork”", "Cart is empty");

        await tab["a >> text=Tuning fork"].ClickAsync();
        await tab["text=Add to cart"].ClickAsync();
        await ArrivesAsync("Tuning fork", "1 in cart · €14.00");
        await tab.SeesAsync("section .card >> nth=0 >> strong", "Baroque fork");

        await tab[".cart-line"].ClickAsync();
        await ArrivesAsync("Your cart", "1 in cart · €14.00");
        await tab["text=Remove"].ClickAsync();
        await ArrivesAsync("Your cart", "Cart is empty");

        await tab["text=Care guides"].ClickAsync();
        await ArrivesAsync("Strings", "Cart is empty");
        await tab["header >> text=Sign in"].ClickAsync();
        await ArrivesAsync("Sign in", "Cart is empty");
        Assert.Equal(1, tab.Loads);
        await tab["[name=name]"].FillAsync("Ada");
        await tab["[name=name]"].PressAsync("Enter");
        await ArrivesAsync("Your account", "Cart is empty");
        await tab.SeesAsync("main p", "Signed in as Ada.");

        await tab.Page.GoBackAsync();
        await tab.SeesAsync("h1", "Sign in");
        await tab.HydratedAsync(".brand");
        await tab.Page.GoBackAsync();
        await ArrivesAsync("Strings", "Cart is empty");
        tab.AssertClean();

        async Task ArrivesAsync(string heading, string cart)
        {
            await tab.SeesAsync("h1", heading);
            await tab.SeesAsync(".cart-line", cart);
            await Expect(tab[".skeleton"]).ToHaveCountAsync(0);
            var violations = audits ? (await tab.Page.RunAxe()).Violations : [];
            Assert.Empty(
                violations
                    .Where(violation => violation.Impact is "serious" or "critical")
                    .Select(violation => violation.ToString())
            );
        }
    }

    [Fact]
    public async Task StaffChangeAPrice_ShellsAndAnOpenCartOnAnotherInstanceShowIt_AndAVisitorIsRefused()
    {
        var setup = Storefront with
        {
            Container = $"test-{World.NewId()}",
            Settings = new() { ["AZURE_FUNCTIONS_ENVIRONMENT"] = "Development", ["Fermata__Pool__Size"] = "1" },
        };
        await using var site = await world.StartAsync(setup);
        await using var other = await world.StartAsync(setup);
        Assert.Equal("€89.00", (await site.GetAsync("/products/1")).TextOf(".price"));
        await using var visitor = await world.OpenAsync(other, "/products/1");
        await visitor["text=Add to cart"].ClickAsync();
        await visitor.SeesAsync(".cart-line", "1 in cart · €89.00");
        await visitor.Page.GotoAsync("/cart");
        await visitor.SeesAsync(".lines span", "€89.00");

        await using var tab = await world.OpenAsync(site, "/staff/1");
        await tab["[name=name]"].FillAsync("Ada");
        await tab["[name=staff]"].CheckAsync();
        await tab["[name=name]"].PressAsync("Enter");
        await tab.HydratedAsync("[name=price]");
        await tab["[name=price]"].FillAsync("79.50");
        await tab["[name=price]"].PressAsync("Enter");
        await tab.SeesAsync("output", "Saved.");
        await tab.Page.GotoAsync("/products/1");
        await tab.SeesAsync(".price", "€79.50");
        await visitor.SeesAsync(".lines span", "€79.50");
        await Patience.UntilAsync(() => other.GetAsync("/products/1"), reply => reply.TextOf(".price") == "€79.50");

        var staff = (await tab.Page.Context.CookiesAsync()).Single(cookie => cookie.Name == ".AspNetCore.Cookies");
        var form = Forms.From(await site.GetAsync("/staff/1", $"Cookie: {staff.Name}={staff.Value}"), ("price", "1"));
        Assert.Equal(HttpStatusCode.NotFound, (await site.PostAsync("/products/1", form)).Status);
        Assert.Equal("€79.50", (await site.GetAsync("/products/1")).TextOf(".price"));
    }

    [Fact]
    public async Task InProduction_CartWorksWithoutJavaScript_AndThereIsNoDemoSignIn()
    {
        await using var site = await world.StartAsync(Storefront);
        await using var tab = await world.OpenAsync(site, "/products/3", scripts: false);
        await tab["text=Add to cart"].ClickAsync();
        await tab.SeesAsync("output", "Added. You have 1 in your cart.");
        await tab.SeesAsync(".cart-line", "1 in cart · €349.00");

        var signIn = await site.PostAsync("/api/sign-in", new FormUrlEncodedContent([new("name", "Ada")]));
        Assert.Equal((HttpStatusCode.NotFound, null), (signIn.Status, signIn.Header("Set-Cookie")));
    }
}
