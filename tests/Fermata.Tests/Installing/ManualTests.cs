using System.Net.WebSockets;
using Fermata.Cli;

namespace Fermata.Tests.Installing;

/// <summary>They run with <c>npm run test:outside</c>.</summary>
[Collection(Lanes.Commands)]
public sealed class ManualTests(World world)
{
    [Theory(Explicit = true)]
    [InlineData("functions")]
    [InlineData("aspnetcore")]
    public async Task EveryWholeFile_Works_AndShowsTheSameInDevelopmentAsInProduction(string host)
    {
        using var folder = new Scratch();
        var site = folder["Site"];
        var examples = new Examples(host);
        await Packages.FermataAsync(world, folder.Folder, "new", "Site", "--host", host);
        await AddAsync(site, "Fermata.EntityFrameworkCore", await Packages.RevisionAsync(world));
        await AddAsync(site, "Microsoft.EntityFrameworkCore.Sqlite", "10.0.15");
        await Packages.RunAsync(site, "npm", "install", "tailwindcss", "@tailwindcss/vite", "@tanstack/react-query");
        examples.WriteTo(folder, "Site");
        folder.Edit("Site/Helpdesk.cs", "Path.GetTempPath()", $"@\"{site}\"");

        Assert.Equal(await VisitAsync(site, "start", examples), await VisitAsync(site, "dev", examples));

        await Packages.RunAsync(site, "npx", "--no", "tsc");
        await Packages.RunAsync(site, "npx", "--no", "vitest", "run");
        if (host == "aspnetcore")
        {
            await RunIntegrationTestAsync(folder);
        }
    }

    [Fact(Explicit = true)]
    public async Task NewAspNetCoreSite_HasWebSocketsAndResourcesInDevelopment_AndSharesStorageBetweenInstances()
    {
        const string Endpoints = """
            app.UseWebSockets();
            app.Map("/socket", async context => await (await context.WebSockets.AcceptWebSocketAsync()).CloseAsync(System.Net.WebSockets.WebSocketCloseStatus.NormalClosure, "Heard", default));
            app.MapGet("/word", () => new System.Resources.ResourceManager("Words", typeof(Program).Assembly).GetString("word"));
            app.MapFermata();
            """;
        using var site = new Scratch();
        await Packages.FermataAsync(world, site.Folder, "new", ".", "--host", "aspnetcore");
        site.Edit("Program.cs", "app.MapFermata();", Endpoints);
        site.Edit(
            Directory.GetFiles(site.Folder, "*.csproj")[0],
            "<ItemGroup>",
            """<ItemGroup><EmbeddedResource Update="Words.resx" LogicalName="Words.resources" />"""
        );
        site.With(
            "Words.resx",
            """<root><resheader name="resmimetype"><value>text/microsoft-resx</value></resheader><data name="word"><value>Before</value></data></root>"""
        );
        site.With("app/pages/made.jsx", "export default () => <h1>{Math.random()}</h1>;");
        using var http = new HttpClient();

        await using (var dev = await Packages.ServeAsync(world, site.Folder, "dev"))
        {
            var url = await dev.ReadyAsync();
            using var socket = new ClientWebSocket();
            await socket.ConnectAsync(new($"ws://{url.Authority}/socket"), default).Bounded();
            Assert.Equal(
                "Heard",
                (
                    await socket.ReceiveAsync(new ArraySegment<byte>(new byte[64]), default).Bounded()
                ).CloseStatusDescription
            );

            // A page has Vite write the manifest, which the next worker reads.
            Assert.Contains("<h1>", await http.GetStringAsync(new Uri(url, "/made")));
            site.Edit("Words.resx", "Before", "After");
            await dev.ReadyAsync(instance: 2);
            Assert.Equal("After", await http.GetStringAsync(new Uri(url, "/word")));
            Assert.Equal(1, dev.Output.Count("Vite runs as process"));
        }

        // With no storage of the tests' own, so that the command has to bring some.
        await using var start = new NpmCommand(
            ["start", "--instances", "2", "--port", $"{TestPorts.Take(2)}"],
            new() { ["Fermata__Storage__Container"] = $"test-{World.NewId()}" },
            site: site.Folder
        );
        var (one, other) = (await start.ReadyAsync(), await start.ReadyAsync(instance: 2));
        var before = await http.GetStringAsync(new Uri(other, "/made"));
        using var paths = new StringContent("""{ "paths": ["/made"] }""");
        (await http.PostAsync(new Uri(one, "/_fermata/revalidate"), paths)).EnsureSuccessStatusCode();
        await Patience.UntilAsync(() => http.GetStringAsync(new Uri(other, "/made")), page => page != before);
    }

    private static Task<string> AddAsync(string site, string package, string version) =>
        Packages.RunAsync(site, "dotnet", "add", "package", package, "--version", version);

    private static async Task RunIntegrationTestAsync(Scratch folder)
    {
        folder.With(
            "Site.Tests/Site.Tests.csproj",
            """
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <TargetFramework>net10.0</TargetFramework>
                <OutputType>Exe</OutputType>
                <ImplicitUsings>enable</ImplicitUsings>
                <Nullable>enable</Nullable>
                <RestoreAdditionalProjectSources>../Site/vendor/fermata</RestoreAdditionalProjectSources>
              </PropertyGroup>
              <ItemGroup>
                <PackageReference Include="AngleSharp" Version="1.10.5" />
                <PackageReference Include="Microsoft.AspNetCore.Mvc.Testing" Version="10.0.15" />
                <PackageReference Include="xunit.v3" Version="4.0.3" />
                <ProjectReference Include="../Site/Site.csproj" />
              </ItemGroup>
            </Project>
            """
        );
        Assert.Contains("Total: 1, Errors: 0, Failed: 0", await RunAsync());

        folder.Edit("Site/app/pages/guests.tsx", "await Guests.list()", "await Promise.reject(new Error('Down'))");
        Assert.Contains(
            "Assert.DoesNotContain() Failure",
            (await Assert.ThrowsAsync<CommandException>(RunAsync)).Message
        );

        Task<string> RunAsync() => Packages.RunAsync(folder["Site.Tests"], "dotnet", "run", "--disable-build-servers");
    }

    private static async Task UseAsync(Tab tab, Tab colleague)
    {
        await tab.Page.GotoAsync("/guests");
        await FillAsync(tab, "[name=name]", "");
        await tab.SeesAsync("output", "Please give your name.");
        await FillAsync(tab, "[name=name]", "Grace");
        await Expect(tab["li:visible"]).ToContainTextAsync("Grace, ");

        await colleague.Page.GotoAsync("/tickets/1");
        await tab.Page.GotoAsync("/tickets/1");
        await FillAsync(tab, "[name=text]", "Use water");
        await colleague.SeesAsync("p", "Ada: Use water");

        await tab.Page.GotoAsync("/components");
        await FillAsync(tab, "[aria-label=Search]", "printer");
        await tab.SeesAsync("li", "The printer is on fire");
        await FillAsync(tab, "[aria-label=Filter]", "fire");
        await Expect(tab["li"]).ToHaveCountAsync(2);
        await tab["text=Suggest"].ClickAsync();
        await Expect(tab["text=off and on?"]).ToBeVisibleAsync();
    }

    private static async Task FillAsync(Tab tab, string field, string text)
    {
        await tab.HydratedAsync(field);
        await tab[field].FillAsync(text);
        await tab[field].PressAsync("Enter");
    }

    private async Task<List<string>> VisitAsync(string site, string command, Examples examples)
    {
        Directory.GetFiles(site, "helpdesk.db*").ToList().ForEach(File.Delete);
        await using var running = await Packages.ServeAsync(world, site, command);
        var url = await running.ReadyAsync();
        await using var tab = await SignInAsync(url, "Ada");
        await using var colleague = await SignInAsync(url, "Bob");

        List<string> shown = [];
        foreach (var path in examples.Paths)
        {
            Assert.Equal((path, 200), (path, (await tab.Page.GotoAsync(path))!.Status));
            await tab.HydratedAsync("body");
            await Expect(tab["template, [hidden][id^='S:']"]).ToHaveCountAsync(0);
            if (path == "/components")
            {
                await tab.HydratedAsync("time");
                await Expect(tab["time"]).Not.ToContainTextAsync("UTC");
            }

            shown.Add($"{path}: {await tab.Page.TitleAsync()}: {await tab["body"].InnerTextAsync()}");
        }

        var mail = await tab.Page.APIRequest.PostAsync(
            "/_fermata/render/Receipt?mode=static",
            new() { Data = """{"customer": "Ada"}""" }
        );
        Assert.Equal("<h1>Thank you, Ada</h1>", await mail.TextAsync());
        await UseAsync(tab, colleague);
        tab.AssertClean();
        return shown;
    }

    private async Task<Tab> SignInAsync(Uri site, string name)
    {
        var tab = await world.NewTabAsync(site);
        await tab.Page.GotoAsync("/sign-in");
        await FillAsync(tab, "[name=name]", name);
        await tab.SeesAsync("li", "The printer is on fire");
        return tab;
    }
}
