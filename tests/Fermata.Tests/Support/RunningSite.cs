using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;
using Azure.Storage.Blobs;
using Fermata.Cli;
using Fermata.Cli.LocalHost;
using Fermata.Cli.Running;

namespace Fermata.Tests.Support;

public sealed record SiteSetup
{
    /// <summary>The function app as shipped, with the sample's Site.cs.</summary>
    public static string ShippedWorker { get; } = Path.Combine(Workspace.Root, "bin", "Release", "net10.0");

    public string App { get; init; } = World.LabApp;

    /// <summary>The built app. Default: tests/TestSite, for the host.</summary>
    public string? Worker { get; init; }

    /// <summary>Plain ASP.NET Core in place of the Functions host.</summary>
    public bool OnKestrel { get; init; }

    /// <summary>Instances that are given the same one share their storage.</summary>
    public string Container { get; init; } = $"test-{World.NewId()}";

    public string? Storage { get; init; }

    public int Port { get; init; }

    public string? Key { get; init; }

    public bool AwaitReady { get; init; } = true;

    public Dictionary<string, string?> Settings { get; init; } = [];

    public Action<ProcessStartInfo>? BeforeLaunch { get; init; }

    public static SiteSetup Real(params string[] choices) =>
        new()
        {
            App = World.RealApp,
            Settings = { ["Fermata__Pool__Size"] = "1", ["RealApp"] = string.Join(',', ["on", .. choices]) },
        };

    public static SiteSetup Fences(params string[] choices)
    {
        var setup = Real(["fences", .. choices]) with { App = World.FencesApp };
        setup.Settings["Fermata__Sitemap"] = "true";
        setup.Settings["Fermata__PublicOrigin"] = "http://twin.example, http://limited.example";
        return setup;
    }

    public static SiteSetup Razor() =>
        new()
        {
            App = World.RazorApp,
            Worker = Path.Combine(Workspace.Root, "tests", "RazorSite", "bin", "Release", "net10.0"),
            OnKestrel = true,
            Settings = { ["Fermata__Pool__Size"] = "1", ["AzureWebJobsStorage"] = null },
        };

    public static string TestWorker(bool kestrel) =>
        Path.Combine(Workspace.Root, "tests", "TestSite", kestrel ? "Kestrel" : "", "bin", "Release", "net10.0");
}

/// <summary>One instance: the local host, the real worker and its Node processes.</summary>
public sealed class RunningSite : IAsyncDisposable
{
    private readonly IAsyncDisposable _host;
    private readonly ChildProcess _worker;
    private readonly SiteSetup _setup;
    private readonly HttpClient _http;

    private RunningSite(IAsyncDisposable host, ChildProcess worker, Uri url, SiteSetup setup, Lines log, string storage)
    {
        (_host, _worker, Url, _setup, Log) = (host, worker, url, setup, log);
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

    public Uri Url { get; }

    public Lines Log { get; }

    public BlobContainerClient Blobs { get; }

    public bool IsOnKestrel => _setup.OnKestrel;

    public int WorkerId => _worker.Id;

    public Task<int> WorkerExited => _worker.Exited;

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
            ["Fermata__Pool__NodePath"] = Workspace.Node,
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
        var worker = setup.Worker ?? SiteSetup.TestWorker(setup.OnKestrel);
        environment["Logging__LogLevel__Microsoft.Hosting.Lifetime"] = setup.OnKestrel ? "Information" : null;
        var settings = new HostSettings(worker, setup.Port, environment, log.Add)
        {
            Key = setup.Key,
            BeforeLaunch = setup.BeforeLaunch,
        };
        RunningSite site;
        try
        {
            if (setup.OnKestrel)
            {
                var app = KestrelApp.Start(settings, worker);
                site = new(
                    app,
                    app,
                    new((await log.WaitForAsync("Now listening on")).Split(' ')[^1]),
                    setup,
                    log,
                    storage
                );
            }
            else
            {
                var host = await FunctionsHost.StartAsync(settings, default).Bounded();
                site = new(host, host.Worker, host.Url, setup, log, storage);
            }
        }
        catch (Exception exception) when (exception is CommandException or TimeoutException)
        {
            throw new InvalidOperationException($"The worker did not start. Its log:\n{log}", exception);
        }

        if (setup.AwaitReady)
        {
            await log.WaitForAsync(@"Node \d+ is ready", environment["Fermata__Pool__Size"] == "1" ? 1 : 2);
        }

        return site;
    }

    /// <summary>Completes at the response's headers, which are written "Name: value". The path goes out untouched.</summary>
    public async Task<HttpResponseMessage> SendAsync(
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

        try
        {
            return await _http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead);
        }
        catch (TaskCanceledException exception) when (exception.InnerException is TimeoutException)
        {
            throw new TimeoutException(
                $"{path} was not answered. The log ends:\n{string.Concat(Log.ToString().TakeLast(3000))}",
                exception
            );
        }
    }

    public async Task<Reply> BeginAsync(string path, params string[] headers) =>
        await Reply.BeginAsync(await SendAsync(HttpMethod.Get, path, null, headers));

    public async Task<Reply> GetAsync(string path, params string[] headers) =>
        await (await BeginAsync(path, headers)).FinishAsync();

    public async Task<Reply> PostAsync(string path, HttpContent? body, params string[] headers) =>
        await (await Reply.BeginAsync(await SendAsync(HttpMethod.Post, path, body, headers))).FinishAsync();

    public Task<Reply> PostJsonAsync(string path, string json) =>
        PostAsync(path, new StringContent(json, Encoding.UTF8, "application/json"));

    /// <summary>Gives the Cookie header of a visitor who has signed in.</summary>
    public async Task<string> SignInAsync(string name = "ada") =>
        $"Cookie: {(await GetAsync($"/api/sign-in/{name}")).Header("Set-Cookie")!.Split(';')[0]}";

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

    /// <summary>A shell is stored after it is sent, and its lease is given up after that.</summary>
    public async Task<List<string>> StoredShellsAsync()
    {
        await Patience.UntilAsync(
            () => BlobNamesAsync("leases/"),
            names => names.TrueForAll(name => name == "leases/keys")
        );
        return await BlobNamesAsync("shells/");
    }

    public async ValueTask DisposeAsync()
    {
        await _host.DisposeAsync();
        _http.Dispose();
    }
}
