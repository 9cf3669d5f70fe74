using System.Text;
using Fermata.Cli;

namespace Fermata.Tests.Platform;

[Collection(Lanes.OwnSites)]
public sealed class SignInTests(World world)
{
    private const string FrontDoor = "55ce4ed1-4b06-4bf1-b40e-4638452104da";

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task OpenIdConnect_FromALoadAndALink_BehindAProxy_WithTheCallbackOnAnotherInstance(bool onKestrel)
    {
        var (providerPort, proxyPort) = (TestPorts.Take(), TestPorts.Take());
        var origin = $"http://localhost:{proxyPort}";
        var setup = Setup(
            ("Authority", $"http://127.0.0.1:{providerPort}"),
            ("Fermata__PublicOrigin", origin),
            ("Fermata__Storage__KeyRing", "true")
        ) with
        {
            OnKestrel = onKestrel,
        };
        await using var first = await world.StartAsync(setup);
        await using var second = await world.StartAsync(setup);
        var output = new Lines();
        string[] arguments =
        [
            "tests/Fermata.Tests/Platform/identity-provider.mjs",
            $"{providerPort}",
            $"{proxyPort}",
            $"{first.Url.Port}",
            $"{second.Url.Port}",
        ];
        await using var provider = new ChildProcess(
            ChildProcess.StartInfo(Workspace.Node, arguments, Workspace.Root),
            output.Add
        );
        await output.WaitForAsync("Listening");

        await Task.WhenAll(SignInAsync("ada", byLink: false), SignInAsync("grace", byLink: true));

        async Task SignInAsync(string name, bool byLink)
        {
            await using var tab = await world.NewTabAsync(new(origin));
            await tab.Page.GotoAsync(byLink ? "/lobby" : "/member?tab=2");
            if (byLink)
            {
                await tab.HydratedAsync("#member");
                await tab["#member"].HoverAsync();
                await tab["#member"].ClickAsync();
            }

            await tab["[name=login]"].FillAsync(name);
            await tab["[name=password]"].FillAsync("any");
            await tab["[name=password]"].PressAsync("Enter");
            await tab["text=Continue"].ClickAsync();
            await tab.SeesAsync("h1", $"{name} in 120 groups");
            Assert.Equal($"{origin}/member?tab=2", tab.Page.Url);

            var cookies = (await tab.Page.Context.CookiesAsync())
                .Where(cookie => cookie.Domain == "localhost" && cookie.Name != "fermata-leaving")
                .Select(cookie => cookie.Name)
                .ToList();
            Assert.Contains(".AspNetCore.CookiesC2", cookies);
            Assert.All(cookies, cookie => Assert.StartsWith(".AspNetCore.Cookies", cookie));
            await tab.HydratedAsync("h1");
            await tab.Page.EvaluateAsync("router.push('/private')");
            await tab.SeesAsync("h1", "Private");
        }
    }

    [Theory]
    [InlineData("True", "Zoë True", HttpStatusCode.Found)]
    [InlineData(null, " False", HttpStatusCode.Unauthorized)]
    public async Task HeadersOfThePlatform_CountOnlyWhereItVouchesForThem(
        string? enabled,
        string user,
        HttpStatusCode challenge
    )
    {
        await using var site = await world.StartAsync(
            Setup(
                ("UseAppService", "1"),
                ("WEBSITE_AUTH_ENABLED", enabled),
                ("Fermata__FrontDoorId", FrontDoor),
                ("Fermata__PublicOrigin", "https://www.example.com")
            )
        );
        var principal =
            """{"auth_typ":"aad","name_typ":"name","role_typ":"role","claims":[{"typ":"name","val":"Zoë"},{"typ":"roles","val":"staff"}]}""";
        string[] headers =
        [
            $"X-MS-CLIENT-PRINCIPAL: {Convert.ToBase64String(Encoding.UTF8.GetBytes(principal))}",
            "X-Azure-SocketIP: 192.0.2.1",
            "X-Azure-ClientIP: 192.0.2.2",
            "X-Forwarded-For: 192.0.2.3",
        ];
        Assert.Equal(
            $"https://www.example.com 192.0.2.1 {user}",
            (await site.GetAsync("/api/visitor", [.. headers, $"X-Azure-FDID: {FrontDoor}"])).Text
        );
        Assert.DoesNotContain(
            "192.0.2",
            (await site.GetAsync("/api/visitor", [.. headers, $"X-Azure-FDID: {Guid.Empty}"])).Text
        );
        Assert.Equal(challenge, (await site.GetAsync("/private", "X-MS-CLIENT-PRINCIPAL: e30=")).Status);
    }

    private static SiteSetup Setup(params (string Name, string? Value)[] settings) =>
        new() { App = World.RouterApp, Settings = settings.Append(("Fermata__Pool__Size", "1")).ToDictionary() };
}
