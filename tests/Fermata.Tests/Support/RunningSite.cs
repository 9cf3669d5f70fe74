using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;
using Azure.Storage.Blobs;
using Fermata.Cli;
using Fermata.Cli.LocalHost;

namespace Fermata.Tests.Support;

public sealed record SiteSetup
{
    /// <summary>The function app as shipped, with the sample's Site.cs.</summary>
    public static string ShippedWorker { get; } = Path.Combine(Checkout.Root, "bin", "Release", "net10.0");

    public string App { get; init; } = World.LabApp;

    public string Worker { get; init; } = Path.Combine(Checkout.Root, "tests", "TestSite", "bin", "Release", "net10.0");

    /// <summary>Instances that are given the same one share their storage.</summary>
    public string Container { get; init; } = $"test-{World.NewId()}";

    public string? Storage { get; init; }

    public int Port { get; init; }

    public string? Key { get; init; }

    public bool AwaitReady { get; init; } = true;

    public Dictionary<string, string?> Settings { get; init; } = [];

    public Action<ProcessStartInfo>? BeforeLaunch { get; init; }
}

/// <summary>One instance: the local host, the real worker and its Node processes.</summary>
public sealed class RunningSite : IAsyncDisposable
{
    private readonly FunctionsHost _host;
    private readonly SiteSetup _setup;
    private readonly HttpClient _http;

    private RunningSite(FunctionsHost host, SiteSetup setup, Lines log, string storage)
    {
        (_host, _setup, Log) = (host, setup, log);
        Blobs = new(storage, setup.Container, new(BlobClientOptions.ServiceVersion.V2025_11_05));
        var handler = new SocketsHttpHandler
        {
            UseProxy = false,
            UseCookies = false,
            AllowAutoRedirect = false,
            MaxResponseDrainSize = 0,
            RequestHeaderEncodingSelector = (_, _) => Encoding.UTF8,
        };
        _http = new(handler) { Timeout = Patience.Limit };
    }

    public Uri Url => _host.Url;

    public Lines Log { get; }

    public BlobContainerClient Blobs { get; }

    public int WorkerId => _host.Worker.Id;

    public Task<int> WorkerExited => _host.Worker.Exited;

    public static async Task<RunningSite> StartAsync(World world, SiteSetup setup)
    {
        var storage = setup.Storage ?? await world.StorageAsync();
        var environment = new Dictionary<string, string?>
        {
            ["AzureWebJobsStorage"] = storage,
            ["AZURE_FUNCTIONS_ENVIRONMENT"] = "Production",
            ["APPLICATIONINSIGHTS_CONNECTION_STRING"] = null,
            ["BACKEND"] = await world.Backend.UrlAsync(),
            ["Fermata__BundlePath"] = await world.BundleAsync(setup.App),
            ["Fermata__Pool__NodePath"] = Checkout.Node,
            ["Fermata__Pool__Size"] = "2",
            ["Fermata__Storage__Container"] = setup.Container,
            // Tests that hold a render back should not race its deadline, nor a busy Azurite its own.
            ["Fermata__RenderTimeout"] = "00:00:40",
            ["Fermata__Storage__Timeout"] = "00:00:20",
            ["Fermata__Pool__QueueTimeout"] = "00:00:30",
        };
        foreach (var (name, value) in setup.Settings)
        {
            environment[name] = value;
        }

        var log = new Lines();
        var settings = new HostSettings(setup.Worker, setup.Port, environment, log.Add)
        {
            Key = setup.Key,
            BeforeLaunch = setup.BeforeLaunch,
        };
        RunningSite site;
        try
        {
            site = new(await FunctionsHost.StartAsync(settings, default).Bounded(), setup, log, storage);
        }
        catch (CommandException exception)
        {
            throw new InvalidOperationException(log.ToString(), exception);
        }

        if (setup.AwaitReady)
        {
            await log.WaitForAsync(@"Node \d+ is ready", environment["Fermata__Pool__Size"] == "1" ? 1 : 2);
        }

        return site;
    }

    /// <summary>Completes at the response's headers, which are written "Name: value". The path goes out untouched.</summary>
    public Task<HttpResponseMessage> SendAsync(
        HttpMethod method,
        string path,
        HttpContent? body,
        params string[] headers
    )
    {
        var url = new Uri(
            Url.GetLeftPart(UriPartial.Authority) + path,
            new UriCreationOptions { DangerousDisablePathAndQueryCanonicalization = true }
        );
        var request = new HttpRequestMessage(method, url) { Content = body };
        foreach (var header in headers.Select(header => header.Split(": ", 2)))
        {
            request.Headers.TryAddWithoutValidation(header[0], header[1]);
        }

        return _http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead);
    }

    public async Task<Reply> BeginAsync(string path, params string[] headers) =>
        await Reply.BeginAsync(await SendAsync(HttpMethod.Get, path, null, headers));

    public async Task<Reply> GetAsync(string path, params string[] headers) =>
        await (await BeginAsync(path, headers)).FinishAsync();

    public async Task<Reply> PostAsync(string path, HttpContent? body, params string[] headers) =>
        await (await Reply.BeginAsync(await SendAsync(HttpMethod.Post, path, body, headers))).FinishAsync();

    public Task<Reply> PostJsonAsync(string path, string json) =>
        PostAsync(path, new StringContent(json, Encoding.UTF8, "application/json"));

    public async Task InvalidateAsync(string tag) =>
        Assert.Equal(
            HttpStatusCode.OK,
            (await PostJsonAsync("/_fermata/revalidate", $$"""{"tags":["{{tag}}"]}""")).Status
        );

    public async Task<JsonNode> StatusAsync() =>
        JsonNode.Parse((await GetAsync("/_fermata/status", $"x-functions-key: {_setup.Key}")).Text)!;

    public async Task<int[]> ProcessIdsAsync(Func<JsonNode, bool>? which = null) =>
        [
            .. (await StatusAsync())["pool"]!["processes"]!
                .AsArray()
                .Where(process => which?.Invoke(process!) ?? (string?)process!["state"] == "ready")
                .Select(process => (int)process!["pid"]!),
        ];

    public Task<int[]> BusyProcessIdsAsync() => ProcessIdsAsync(process => (int)process["active"]! > 0);

    public Task IdleAsync() => Patience.UntilAsync(BusyProcessIdsAsync, busy => busy.Length == 0);

    public async Task<List<string>> BlobNamesAsync(string prefix) =>
        await Blobs.GetBlobsAsync(new() { Prefix = prefix }).Select(blob => blob.Name).ToListAsync();

    public async ValueTask DisposeAsync()
    {
        await _host.DisposeAsync();
        _http.Dispose();
    }
}
