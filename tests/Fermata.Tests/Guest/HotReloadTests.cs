using Fermata.Cli;

namespace Fermata.Tests.Guest;

[Collection(Lanes.OwnSites)]
public sealed class HotReloadTests(World world)
{
    [Fact]
    public async Task UnderDotnetWatch_EditsToIslandsAndPagesShow_AndViteEndsWithTheApp()
    {
        using var scratch = new Scratch();
        var setup = SiteSetup.Razor();
        Folders.CopyNew(World.RazorApp, scratch["app"]);
        Folders.CopyNew(setup.Worker!, scratch["bin"]);
        var tools = Workspace.NpmFile("@fermata/react/tools/main.mjs");
        await Packages.RunAsync(
            scratch.Folder,
            Workspace.Node,
            tools,
            "place",
            "--root",
            Workspace.Root,
            "--app",
            scratch["app"],
            "--out",
            scratch["bin"]
        );
        (setup.Settings["Fermata__BundlePath"], setup.Settings["DOTNET_WATCH"]) = (null, "1");
        setup.Settings["AZURE_FUNCTIONS_ENVIRONMENT"] = "Development";
        await using var site = await world.StartAsync(setup with { Worker = scratch["bin"] });

        await using var tab = await world.OpenAsync(site, "/Counters");
        await tab.HydratedAsync("#load button");
        await tab.CountsAsync("#load button", 4);
        scratch.Edit("app/islands/Counter.jsx", "{count}\n", "{count} clicks\n");
        await tab.SeesAsync("#load button", "4 clicks");

        await tab.Page.GotoAsync("/react");
        await tab.HydratedAsync("#link");
        scratch.Edit("app/pages/react.jsx", "\"guest\"", "\"stranger\"");
        await tab.SeesAsync("#name", "stranger");
        tab.AssertClean();

        Assert.Equal("Order 7", (await site.GetAsync("/orders/7")).TextOf("h1"));
        await site.Log.WaitForAsync(@"page /orders/7: \d+ ms\s+hole order: \d+ ms");

        const string Module = "/_fermata/dev/@vite/client";
        var known = $"If-None-Match: {(await site.GetAsync(Module)).Header("ETag")}";
        Assert.Equal(HttpStatusCode.NotModified, (await site.GetAsync(Module, known)).Status);

        var output = new Lines();
        var replica = ChildProcess.StartInfo(
            "dotnet",
            [scratch["bin/RazorSite.dll"]],
            scratch["bin"],
            new Dictionary<string, string?> { ["DOTNET_WATCH"] = "1" }
        );
        Assert.Equal(1, await ChildProcess.RunAsync(replica, output.Add, null, default).Bounded());
        Assert.Contains("Run one replica", output.ToString());
        Assert.Equal(0, site.Log.Count("unhandled exception"));

        var vite = await site.ProcessIdsAsync();
        Processes.Kill(site.WorkerId);
        await Processes.GoneAsync(vite);
    }
}
