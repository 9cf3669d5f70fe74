using System.Collections.Concurrent;
using Azure.Storage.Blobs;
using Fermata.Cli;
using Fermata.Cli.Running;
using Microsoft.Playwright;

[assembly: AssemblyFixture(typeof(World))]

namespace Fermata.Tests.Support;

/// <summary>What all tests share, each part started when first asked for: Azurite, Chromium, bundles and a running lab.</summary>
public sealed class World : IAsyncDisposable
{
    private ConcurrentStack<Func<ValueTask>> _cleanUp = new();
    private ConcurrentDictionary<string, Lazy<Task<object>>> _parts = new();

    public static string LabApp { get; } = Path.Combine(Workspace.Root, "tests", "apps", "lab");

    public static string ApartApp { get; } = Path.Combine(Workspace.Root, "tests", "apps", "apart");

    public static string RouterApp { get; } = Path.Combine(Workspace.Root, "tests", "apps", "router");

    public static string RealApp { get; } = Path.Combine(Workspace.Root, "tests", "apps", "real");

    public static string RazorApp { get; } = Path.Combine(Workspace.Root, "tests", "apps", "razor");

    public static string BrowsingApp { get; } = Path.Combine(Workspace.Root, "tests", "apps", "browsing");

    public static string VariantsApp { get; } = Path.Combine(Workspace.Root, "tests", "apps", "variants");

    public static string FencesApp { get; } = Path.Combine(Workspace.Root, "tests", "apps", "fences");

    public static string WaresApp { get; } = Path.Combine(Workspace.Root, "tests", "apps", "wares");

    public Backend Backend { get; private init; } = new();

    public bool IsKestrel { get; private init; }

    /// <summary>The same world, but its sites run on plain ASP.NET Core.</summary>
    public World OnKestrel =>
        new()
        {
            _cleanUp = _cleanUp,
            _parts = _parts,
            Backend = Backend,
            IsKestrel = true,
        };

    public static string NewId() => Guid.NewGuid().ToString("N")[..12];

    public Task<string> BundleAsync(string app) => OnceAsync($"bundle {app}", async () =>
        {
            if (app == ApartApp || app == RealApp || app == VariantsApp || app == WaresApp || app == FencesApp)
            {
                await Workspace.WriteTypesAsync(SiteSetup.TestWorker(kestrel: false), app, _ => { }, default);
            }

            if (app == RazorApp)
            {
                await Workspace.WriteTypesAsync(SiteSetup.Razor().Worker!, app, _ => { }, default);
            }

            return await Workspace.BuildBundleAsync(app, _ => { }, default);
        });

    public Task<string> StorageAsync() => OnceAsync("storage", async () =>
        {
            var port = TestPorts.Take();
            _cleanUp.Push((await Azurite.StartAsync(port, null, default)).DisposeAsync);
            return Azurite.ConnectionString(port);
        });

    /// <summary>For blobs that have to be there before a site starts.</summary>
    public async Task<BlobContainerClient> CreateContainerAsync(string name)
    {
        var container = new BlobContainerClient(
            await StorageAsync(),
            name,
            new(BlobClientOptions.ServiceVersion.V2025_11_05)
        );
        await container.CreateAsync();
        return container;
    }

    /// <summary>The lab app with default settings, for tests that leave it as they found it.</summary>
    public Task<RunningSite> LabAsync() => SharedAsync("lab", new());

    /// <summary>The app whose pages try to mix visitors up, and call C#, on one process.</summary>
    public Task<RunningSite> ApartAsync() =>
        SharedAsync(
            "apart",
            new() { App = ApartApp, Settings = { ["Fermata__Pool__Size"] = "1", ["TZ"] = "Asia/Kolkata" } }
        );

    /// <summary>The app with what real ones have: tenants, a session, a cookie policy, controllers and a database.</summary>
    public Task<RunningSite> RealAsync() => SharedAsync("real", SiteSetup.Real());

    /// <summary>The same C#, with guards of every kind on its pages, and on minimal APIs that have the same routes.</summary>
    public Task<RunningSite> FencesAsync() => SharedAsync("fences", SiteSetup.Fences());

    /// <summary>A Razor Pages app with no storage, a strict CSP and status pages, which has islands and a few pages.</summary>
    public Task<RunningSite> RazorAsync() => SharedAsync("razor", SiteSetup.Razor());

    /// <summary>The app whose pages show what a browser makes of actions, waiting and files.</summary>
    public Task<RunningSite> BrowsingAsync() =>
        SharedAsync(
            "browsing",
            new() { App = BrowsingApp, Settings = { ["Fermata__Pool__Size"] = "1", ["Fermata__Sitemap"] = "true" } }
        );

    public Task<RunningSite> RouterAsync() =>
        SharedAsync("router", new() { App = RouterApp, Settings = { ["Fermata__Pool__Size"] = "1" } });

    public Task<RunningSite> SharedAsync(string name, SiteSetup setup) => OnceAsync($"{name} {IsKestrel}", async () =>
        {
            var site = await StartAsync(setup);
            _cleanUp.Push(site.DisposeAsync);
            return site;
        });

    public Task<RunningSite> StartAsync(SiteSetup setup) =>
        RunningSite.StartAsync(this, IsKestrel ? setup with { OnKestrel = true } : setup);

    public async Task<Tab> OpenAsync(RunningSite site, string path, string? visitor = null, bool scripts = true)
    {
        var tab = await NewTabAsync(site.Url, visitor, scripts);
        await tab.Page.GotoAsync(path, new() { WaitUntil = WaitUntilState.Commit });
        return tab;
    }

    public async Task<Tab> NewTabAsync(Uri site, string? visitor = null, bool scripts = true, string? userAgent = null)
    {
        var browser = await OnceAsync("browser", async () =>
        {
            var playwright = await Playwright.CreateAsync();
            var chromium = await playwright.Chromium.LaunchAsync(
                new()
                {
                    ExecutablePath = Environment.GetEnvironmentVariable("FERMATA_CHROMIUM"),
                    Args =
                    [
                        "--disable-quic",
                        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
                    ],
                }
            );
            _cleanUp.Push(chromium.DisposeAsync);
            SetDefaultExpectTimeout((float)Patience.Limit.TotalMilliseconds);
            return chromium;
        });
        var context = await browser.NewContextAsync(
            new()
            {
                BaseURL = site.ToString(),
                JavaScriptEnabled = scripts,
                UserAgent = userAgent,
                IgnoreHTTPSErrors = true,
            }
        );
        await context.AddCookiesAsync(
            visitor is null
                ? []
                :
                [
                    new()
                    {
                        Name = "name",
                        Value = visitor,
                        Url = site.ToString(),
                    },
                ]
        );
        return new(await context.NewPageAsync());
    }

    public async ValueTask DisposeAsync()
    {
        while (_cleanUp.TryPop(out var cleanUp))
        {
            await cleanUp();
        }

        await Backend.DisposeAsync();
    }

    public async Task<T> OnceAsync<T>(string name, Func<Task<T>> create)
        where T : class => (T)await _parts.GetOrAdd(name, _ => new(async () => await create())).Value;
}
