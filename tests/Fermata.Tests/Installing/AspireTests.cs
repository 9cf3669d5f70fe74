using System.Text.Json.Nodes;
using Fermata.Cli;

namespace Fermata.Tests.Installing;

[Collection(Lanes.Commands)]
public sealed class AspireTests(World world)
{
    private const string AppHost = """
        <Project Sdk="Aspire.AppHost.Sdk/13.6.5">
          <PropertyGroup>
            <OutputType>Exe</OutputType>
            <TargetFramework>net10.0</TargetFramework>
            <ImplicitUsings>enable</ImplicitUsings>
          </PropertyGroup>
          <ItemGroup>
            <PackageReference Include="Nerdbank.MessagePack" Version="1.3.88" />
            <ProjectReference Include="../Site/Site.csproj" />
          </ItemGroup>
        </Project>
        """;

    // What Aspire's service defaults set up for traces and health, and then the manual's two lines.
    private const string Defaults = """
        builder.Services.AddOpenTelemetry().WithTracing(t => t.AddAspNetCoreInstrumentation().AddHttpClientInstrumentation()).UseOtlpExporter();
        builder.Services.AddOpenTelemetry().WithTracing(t => t.AddSource("Fermata")).WithMetrics(m => m.AddMeter("Fermata"));
        builder.Services.AddHealthChecks().AddFermata();
        var app = builder.Build();
        app.MapHealthChecks("/health");
        app.MapGet("/process", () => Environment.ProcessId);
        """;

    private const string SlowPage = """
        import { perRequest, request } from "@fermata/react/server";
        import { Greeter } from "fermata:dotnet";
        import { Suspense } from "react";
        const Slow = perRequest("slow", async () => {
          await new Promise((resolve) => setTimeout(resolve, 600));
          await fetch(new URL("/api/time", request().url));
          return <p>{(await Greeter.greet("Ada")).text}</p>;
        });
        export default () => <Suspense><Slow /></Suspense>;
        """;

    [Fact(Explicit = true)]
    public async Task TwoReplicasUnderAnAppHost_AreHealthy_AndOneTraceNamesAHoleItsCallAndItsFetch()
    {
        using var folder = new Scratch();
        var port = TestPorts.Take(4);
        await MakeSolutionAsync(folder, port);
        var output = new Lines();
        await using var appHost = new ChildProcess(
            ChildProcess.StartInfo(
                "dotnet",
                ["bin/Debug/net10.0/AppHost.dll"],
                folder["AppHost"],
                OnLoopback(port + 1)
            ),
            output.Add
        );
        await output.WaitForAsync("Distributed application started", limit: 3 * Patience.Limit);

        HashSet<string> replicas = [];
        await Patience.UntilAsync(
            () => GetAsync(port, "/process"),
            id => id != "" && replicas.Add(id) && replicas.Count == 2
        );
        await Patience.UntilAsync(() => GetAsync(port, "/health"), health => health == "Healthy");
        Assert.Contains("Hello, Ada.", await GetAsync(port, "/slow"));

        string[] names =
        [
            "GET /slow",
            "page /slow",
            "hole slow",
            "Greeter.greet",
            $"GET http://127.0.0.1:{port}/api/time",
            "GET /api/time",
        ];
        var trace = await Patience.UntilAsync(SpansOfTheHoleAsync, spans =>
            !names.Except(spans.Select(span => $"{span["name"]}")).Any()
        );

        await using var tab = await world.NewTabAsync(new($"http://127.0.0.1:{port + 1}"));
        await tab.Page.GotoAsync($"/traces/detail/{trace[0]["traceId"]}");
        await Expect(tab["text=hole slow"].First).ToBeVisibleAsync();
        await tab.ScreenshotAsync("aspire");

        async Task<List<JsonNode>> SpansOfTheHoleAsync()
        {
            var spans = SpansIn(JsonNode.Parse(await GetAsync(port + 1, "/api/telemetry/traces"))).ToList();
            var id = spans.Find(span => $"{span["name"]}" == "hole slow")?["traceId"]?.ToString();
            return spans.FindAll(span => $"{span["traceId"]}" == id);
        }
    }

    private static IEnumerable<JsonNode> SpansIn(JsonNode? node) =>
        node switch
        {
            JsonObject span when span.ContainsKey("spanId") => [span],
            JsonObject members => members.SelectMany(member => SpansIn(member.Value)),
            JsonArray items => items.SelectMany(SpansIn),
            _ => [],
        };

    /// <summary>On a new connection, which may reach either replica. Empty while that is starting.</summary>
    private static async Task<string> GetAsync(int port, string path)
    {
        using var http = new HttpClient();
        try
        {
            return await http.GetStringAsync($"http://127.0.0.1:{port}{path}");
        }
        catch (HttpRequestException)
        {
            return "";
        }
    }

    private static Dictionary<string, string?> OnLoopback(int port) =>
        new()
        {
            ["ASPNETCORE_URLS"] = $"http://127.0.0.1:{port}",
            ["ASPIRE_DASHBOARD_OTLP_ENDPOINT_URL"] = $"http://127.0.0.1:{port + 1}",
            ["ASPIRE_RESOURCE_SERVICE_ENDPOINT_URL"] = $"http://127.0.0.1:{port + 2}",
            ["ASPIRE_ALLOW_UNSECURED_TRANSPORT"] = "true",
            ["ASPIRE_DASHBOARD_UNSECURED_ALLOW_ANONYMOUS"] = "true",
            ["ASPIRE_DASHBOARD_TELEMETRY_OPTOUT"] = "true",
            ["ASPIRE_DASHBOARD_AI_DISABLED"] = "true",
            ["ASPIRE_VERSION_CHECK_DISABLED"] = "true",
            // Keeps it from a container runtime that this machine may have.
            ["DOCKER_HOST"] = "unix:///no/such/socket",
            ["CONTAINER_HOST"] = "unix:///no/such/socket",
        };

    private async Task MakeSolutionAsync(Scratch folder, int port)
    {
        await Packages.FermataAsync(world, folder.Folder, "new", "Site", "--host", "aspnetcore");
        string[] packages =
        [
            "Extensions.Hosting",
            "Exporter.OpenTelemetryProtocol",
            "Instrumentation.AspNetCore",
            "Instrumentation.Http",
        ];
        var references = packages.Select(name =>
            $"""<PackageReference Include="OpenTelemetry.{name}" Version="1.21.0" />"""
        );
        folder.Edit("Site/Site.csproj", "<ItemGroup>", $"<ItemGroup>{string.Concat(references)}");
        folder.Edit("Site/Program.cs", "var builder", "using OpenTelemetry;\nusing OpenTelemetry.Trace;\nvar builder");
        folder.Edit("Site/Program.cs", "var app = builder.Build();", Defaults);
        folder
            .With("Site/app/pages/slow.jsx", SlowPage)
            .With("AppHost/AppHost.csproj", AppHost)
            .With(
                "AppHost/Program.cs",
                $"""
                var builder = DistributedApplication.CreateBuilder(args);
                builder.AddProject<Projects.Site>("site", launchProfileName: null).WithHttpEndpoint({port}).WithReplicas(2).WithHttpHealthCheck("/health");
                builder.Build().Run();
                """
            );
        await Packages.RunAsync(folder["AppHost"], "dotnet", "build", "--disable-build-servers");
    }
}
