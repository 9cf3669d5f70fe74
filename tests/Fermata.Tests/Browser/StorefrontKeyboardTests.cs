using Deque.AxeCore.Playwright;

namespace Fermata.Tests.Browser;

/// <summary>The sample on a phone's screen, with the keyboard alone. </summary>
[Collection(Lanes.OwnSites)]
public sealed class StorefrontKeyboardTests(World world)
{
    private const string LongName = "Wolfeschlegelsteinhausenbergerdorffvoral";

    [Theory]
    [InlineData("etudes", 1)]
    [InlineData("metronome walnut", 1)]
    [InlineData(" NOYER  métronome", 1)]
    [InlineData("walnut fork", 0)]
    public async Task Search_IgnoresAccentsCaseAndOrder(string text, int found) =>
        Assert.StartsWith(
            $"{found} found",
            (await (await SiteAsync()).GetAsync($"/search?q={Uri.EscapeDataString(text)}")).TextOf("h1")
        );

    [Theory]
    [InlineData("/cart", "/cart")]
    [InlineData("//elsewhere.test", "/account")]
    [InlineData("/é\n", "/account")]
    public async Task SignIn_ReturnsOnlyToThisSite(string returnUrl, string location)
    {
        using var form = new FormUrlEncodedContent([new("name", "Ada"), new("returnUrl", returnUrl)]);
        Assert.Equal(location, (await (await SiteAsync()).PostAsync("/api/sign-in", form)).Header("Location"));
    }

    [Fact]
    public async Task Visitor_FillsAndEmptiesACart_InBothLanguages()
    {
        await using var tab = await OpenAsync("/products/5");
        await PressAsync(tab, "text=Add to cart");
        await tab.SeesAsync(".cart-line", "1 in cart · €29.00");
        await Expect(tab["text=Add to cart"]).ToBeFocusedAsync();
        await AuditAsync(tab, "product");

        await PressAsync(tab, "text=Français");
        await tab.SeesAsync("h1", "Études sur vinyle");
        await Expect(tab["text=Added"]).ToHaveCountAsync(0);
        await PressAsync(tab, ".cart-line");
        await PressAsync(tab, "[name=more]");
        await tab.SeesAsync(".lines span", "58,00 €");
        await AuditAsync(tab, "cart");
        await PressAsync(tab, "[name=less]");
        await tab.SeesAsync(".lines span", "29,00 €");
        await Expect(tab["[name=less]"]).ToBeFocusedAsync();
        await PressAsync(tab, "text=Retirer");
        await tab.SeesAsync(".cart-line", "Panier vide");
        await Expect(tab["h1"]).ToBeFocusedAsync();

        await PressAsync(tab, ".brand");
        await tab.SeesAsync("h1", "Prenez votre temps.");
        await AuditAsync(tab, "home");
        tab.AssertClean();
    }

    [Fact]
    public async Task Staff_SignInAndEditAProduct_AndLoseNothing_InBothLanguages()
    {
        await using var tab = await OpenAsync("/staff/12");
        await TypeAsync(tab, "name", "  ", thenEnter: true);
        await tab.SeesAsync(".field .wrong", "Give a name.");
        await TypeAsync(tab, "name", LongName, thenEnter: true);
        await tab.SeesAsync("p.wrong", $"You are signed in as {LongName}, but that page is for staff only.");
        await AuditAsync(tab, "refused");
        await PressAsync(tab, "[name=staff]", "Space");
        await TypeAsync(tab, "name", LongName, thenEnter: true);

        await tab.HydratedAsync("[name=price]");
        await TypeAsync(tab, "frenchName", " ");
        await TypeAsync(tab, "price", "cheap", thenEnter: true);
        await Expect(tab[".field .wrong"])
            .ToHaveTextAsync(["", "", "Give a name.", "", "Write a number, such as 12.50."]);
        await Expect(tab["[name=frenchName]"]).ToBeFocusedAsync();
        await AuditAsync(tab, "errors");

        await PressAsync(tab, "text=Français");
        await Expect(tab[".field .wrong"])
            .ToHaveTextAsync(["", "", "Indiquez un nom.", "", "Écrivez un nombre, par exemple 12,50."]);
        await PressAsync(tab, "text=Tous les produits");
        await Expect(tab["text=Continuer"]).ToBeFocusedAsync();
        await AuditAsync(tab, "unsaved");
        await tab.Page.Keyboard.PressAsync("Enter");
        await Expect(tab["dialog"]).ToBeHiddenAsync();
        await Expect(tab["[name=price]"]).ToHaveValueAsync("cheap");

        await TypeAsync(tab, "frenchName", "Petite guitare");
        await TypeAsync(tab, "price", "499,90");
        await tab.Page.Context.SetOfflineAsync(true);
        await PressAsync(tab, "button >> text=Enregistrer");
        await tab.SeesAsync("output", "Pas de connexion. Vérifiez votre réseau, puis réessayez.");
        await AuditAsync(tab, "offline");
        await tab.Page.Context.SetOfflineAsync(false);
        await tab.Page.Keyboard.PressAsync("Enter");
        await tab.SeesAsync("output", "Enregistré.");
        await tab.SeesAsync("h1", "Petite guitare");
        await Expect(tab["button >> text=Enregistrer"]).ToBeFocusedAsync();

        await TypeAsync(tab, "price", "1");
        await Expect(tab["output"]).ToBeEmptyAsync();
        await PressAsync(tab, "text=Tous les produits");
        await PressAsync(tab, "text=Les abandonner");
        await tab.SeesAsync("li:last-child span", "499,90 €");
        await AuditAsync(tab, "staff");
    }

    private Task<RunningSite> SiteAsync() => world.SharedAsync("storefront", StorefrontTests.InDevelopment);

    private async Task<Tab> OpenAsync(string path)
    {
        var tab = await world.NewTabAsync((await SiteAsync()).Url);
        await tab.Page.SetViewportSizeAsync(360, 720);
        await tab.Page.GotoAsync(path);
        await tab.HydratedAsync(".cart-line");
        return tab;
    }

    private static async Task PressAsync(Tab tab, string selector, string key = "Enter")
    {
        await Expect(tab[selector]).ToBeVisibleAsync();
        for (var presses = 0; !await tab[selector].EvaluateAsync<bool>("e => e === document.activeElement"); presses++)
        {
            Assert.True(presses < 60, $"Tab does not reach {selector}.");
            await tab.Page.Keyboard.PressAsync("Tab");
        }

        await tab.Page.Keyboard.PressAsync(key);
    }

    private static async Task TypeAsync(Tab tab, string field, string text, bool thenEnter = false)
    {
        await PressAsync(tab, $"input[name={field}]", "Control+a");
        await tab.Page.Keyboard.InsertTextAsync(text);
        if (thenEnter)
        {
            await tab.Page.Keyboard.PressAsync("Enter");
        }
    }

    private static async Task AuditAsync(Tab tab, string screen)
    {
        await Expect(tab[".skeleton"]).ToHaveCountAsync(0);
        await tab.ScreenshotAsync(screen);
        Assert.Equal(360, await tab.Page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
        Assert.Empty(
            await tab["a, button, input"]
                .EvaluateAllAsync<string[]>(
                    "all => all.filter(e => e.offsetHeight > 0 && e.offsetHeight < 24).map(e => e.outerHTML)"
                )
        );
        Assert.Empty(
            (await tab.Page.RunAxe())
                .Violations.Where(violation => violation.Impact is "serious" or "critical")
                .Select(violation => violation.ToString())
        );
    }
}
