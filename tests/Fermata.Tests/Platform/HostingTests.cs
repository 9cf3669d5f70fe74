extern alias engine;
using System.Net.Sockets;
using engine::Fermata.Configuration;
using Fermata.Cli;
using Fermata.Cli.Installing;
using Fermata.Cli.Running;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace Fermata.Tests.Platform;

[Collection(Lanes.OwnSites)]
public sealed class HostingTests(World world)
{
    [Fact]
    public async Task HealthCheck_IsHealthyOnlyWhileNodeRuns()
    {
        var setup = SiteSetup.Razor() with { AwaitReady = false };
        setup.Settings["Fermata__Pool__NodePath"] = "/no/such/node";
        await using var broken = await world.StartAsync(setup);

        Assert.Equal("Unhealthy", (await broken.GetAsync("/health")).Text);
        Assert.Equal("Healthy", (await (await world.RazorAsync()).GetAsync("/health")).Text);
    }

    [Fact]
    public async Task AppsRouteHidesAPage_TheLogSaysSoOnce()
    {
        var site = await world.RazorAsync();
        await site.GetAsync("/hidden");
        Assert.Equal("The app's own", (await site.GetAsync("/hidden")).Text);
        await site.Log.WaitForAsync("The page /hidden is not served.*GET /hidden");
        Assert.Equal(1, site.Log.Count("The page /hidden"));
    }

    [Fact]
    public async Task StaticFragmentSuspends_ItIsWaitedFor() =>
        Assert.Equal(
            """<p style="color:red">Hello</p>""",
            (await (await world.RazorAsync()).PostJsonAsync("/_fermata/render/Mail?mode=static", "{}")).Text
        );

    [Fact]
    public async Task SettingsAreAddedAfterAddFermata_TheyCount()
    {
        var builder = WebApplication.CreateBuilder().AddFermata();
        builder.Configuration.AddInMemoryCollection([
            new("Fermata:BundlePath", await world.BundleAsync(World.RazorApp)),
            new("Fermata:PathBase", "late"),
        ]);
        await using var app = builder.Build();
        Assert.Equal("/late", app.Services.GetRequiredService<FermataOptions>().PathBase);
    }

    [Fact]
    public async Task InstanceIsForAQueueFunction_NodeStartsOnlyWhenItIsNeeded()
    {
        await using var site = await world.StartAsync(
            new()
            {
                AwaitReady = false,
                Settings = { ["FUNCTIONS_TARGET_GROUP"] = "function:mail", ["Fermata__Pool__Size"] = "1" },
            }
        );
        Assert.Empty(await site.ProcessIdsAsync(_ => true));
        Assert.Contains("Ada", (await site.PostJsonAsync("/_fermata/render/Greeting", """{"name":"Ada"}""")).Text);
    }

    [Fact]
    public async Task ForAspNetCore_APageMayLieUnderAdmin_AndFilesThatViteDoesNotReadAreNamed()
    {
        using var site = new Scratch()
            .With("package.json", "{}")
            .With("vite.config.ts", "export default {};")
            .With(".env", "VITE_NAME=a")
            .With("app/layout.jsx", Scratch.Layout)
            .With("app/pages/admin/users.jsx", "export default () => <h1>Users</h1>;");
        var output = new Lines();

        await Workspace.BuildBundleAsync(site["app"], isForFunctions: false, output.Add, default);

        Assert.Equal(1, output.Count("^/admin/users +static"));
        Assert.Equal(2, output.Count(@"^Warning: \.\./(vite\.config\.ts|\.env): This file is not read"));
    }

    [Fact]
    public async Task Azurite_AnswersOnAllThreePorts_AsCoreToolsProbesThem()
    {
        using var data = new Scratch();
        var port = TestPorts.Take(3);
        await using var azurite = await Azurite.StartAsync(port, data.Folder, withQueuesAndTables: true, default);
        foreach (var service in Enumerable.Range(port, 3))
        {
            using var client = new TcpClient();
            await client.ConnectAsync(IPAddress.Loopback, service);
            Assert.True(client.Connected);
        }
    }

    [Fact]
    public void AppTargetsDotnet11_WhatWouldFailLaterIsRefusedWithItsCure()
    {
        const string Target = "<PropertyGroup><TargetFramework>net11.0</TargetFramework></PropertyGroup>";
        using var apps = new Scratch()
            .With(
                "old/a.csproj",
                $"""<Project>{Target}<PackageReference Include="Microsoft.Azure.Functions.Worker.Sdk" /></Project>"""
            )
            .With("new/a.csproj", $"""<Project Sdk="Azure.Functions.Sdk/1.0.0">{Target}</Project>""");
        var bicep = Path.Combine(Workspace.Root, "infra", "azure");

        Assert.Contains(
            "Move the project to Azure.Functions.Sdk",
            Assert.Throws<CommandException>(() => AddCommand.RequireSuitable(SiteProject.At(apps["old"]))).Message
        );
        Assert.Equal(11, AddCommand.RequireSuitable(SiteProject.At(apps["new"])).DotnetVersion);
        Assert.Contains(
            "Change that to '11.0'",
            Assert.Throws<CommandException>(() => AzureFiles.RequireRuntime(bicep, 11)).Message
        );
        AzureFiles.RequireRuntime(bicep, 10);
    }
}
