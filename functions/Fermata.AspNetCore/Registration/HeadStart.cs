using System.Reflection;
using System.Security.Cryptography;
using System.Text;
using Azure.Storage.Blobs;
using Fermata.Bundles;
using Fermata.Configuration;
using Fermata.Freshness;
using Fermata.Pages;
using Fermata.Shells;
using Fermata.Storage;

namespace Fermata.Registration;

/// <summary>
/// Most of a cold start is code being loaded and compiled, on one thread. This runs what the first request will need
/// beside that. Whatever fails here fails again, and is reported, when it is really needed.
/// </summary>
internal sealed class HeadStart : IHostedService
{
    private readonly string _settings;
    private readonly Task _manifest;
    private readonly Task _runtime = Task.Run(PrivateDetails.Check);

    /// <exception cref="SettingException">A setting is wrong, or there is no bundle.</exception>
    private HeadStart(IHostApplicationBuilder builder, HostTraits host)
    {
        var isIdle = FermataServices.IsStartedByATool();
        Options = Settings.Read(builder.Configuration);
        _settings = SettingsIn(builder.Configuration);
        HotReload = isIdle || host.OwnPipeline ? null : HotReload.Prepare(builder, Options);
        Bundle = new(Options.BundlePath, isIdle);
        Container = isIdle ? Task.FromResult<BlobContainerClient?>(null) : OpenStorageAsync(builder, Options, host);
        Crawlers = new(Bundle);
        _manifest = ReadManifestAsync(Bundle, Crawlers);
    }

    public FermataOptions Options { get; }

    public HotReload? HotReload { get; }

    public Task<BlobContainerClient?> Container { get; }

    public Bundle Bundle { get; }

    public Crawlers Crawlers { get; }

    /// <summary>Begins with the settings that there are now. What it gives begins again if the app has added others since.</summary>
    public static Func<HeadStart> Begin(IHostApplicationBuilder builder, HostTraits host)
    {
        // A test that hosts the app is about to replace its storage, which must not be called first.
        var isInATest = Assembly.GetEntryAssembly()?.GetName().Name != builder.Environment.ApplicationName;
        var mayHaveBundle =
            builder.Configuration["Fermata:BundlePath"] is not null
            || Directory.Exists(new FermataOptions().BundlePath);
        var early = host.OwnPipeline || (mayHaveBundle && !isInATest) ? new HeadStart(builder, host) : null;
        return () =>
        {
            if (early is not null && early._settings == early.SettingsIn(builder.Configuration))
            {
                return early;
            }

            early?.HotReload?.Dispose();
            return new(builder, host);
        };
    }

    /// <summary>A wrong connection, bundle or .NET is found out in the background, and must still keep the app from starting.</summary>
    public Task StartAsync(CancellationToken cancellationToken) => Task.WhenAll(Container, _manifest, _runtime);

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    private string SettingsIn(IConfiguration configuration)
    {
        var text = new StringBuilder();
        var connection = Options.Storage.Connection;
        foreach (var name in (string[])["Fermata", connection, $"ConnectionStrings:{connection}"])
        {
            foreach (var (key, value) in configuration.GetSection(name).AsEnumerable())
            {
                text.Append(key).Append('=').AppendLine(value);
            }
        }

        return text.ToString();
    }

    /// <summary>Null for an ASP.NET Core app that has none. Also makes a first call, which in Azure gets the token and opens the connection.</summary>
    private static Task<BlobContainerClient?> OpenStorageAsync(
        IHostApplicationBuilder builder,
        FermataOptions options,
        HostTraits host
    )
    {
        var name = options.Storage.Connection;
        var connection = Settings.Connection(builder.Configuration, name);
        var isDevelopment = builder.Environment.IsDevelopment();

        // An app that names another setting for it means to have one.
        var needsStorage = host.OwnPipeline || name != new FermataOptions.StorageOptions().Connection;
        return Task.Run(async () =>
        {
            var usesAzurite =
                connection is null && isDevelopment && (needsStorage || await LocalAzurite.AnswersAsync());
            if (connection is null && !usesAzurite && !needsStorage)
            {
                return null;
            }

            connection ??= new ConfigurationBuilder()
                .AddInMemoryCollection([new(name, usesAzurite ? LocalAzurite.Connection : null)])
                .Build()
                .GetSection(name);
            var container = StorageConnection.Open(connection, options.Storage);
            _ = Task.Run(() => container.GetBlobClient(StoredLog.BlobName).DownloadContentAsync());
            return container;
        });
    }

    /// <summary>Completes when the manifest has been read, and goes on from there.</summary>
    private static Task ReadManifestAsync(Bundle bundle, Crawlers crawlers) =>
        Task.Run(() =>
        {
            if (!bundle.Manifest.Development)
            {
                _ = Task.Run(() => WarmUp(crawlers));
            }
        });

    private static void WarmUp(Crawlers crawlers)
    {
        _ = crawlers.Match("Mozilla/5.0");
        _ = ShellJson.Default.ShellFacts;
        _ = LogJson.Default.InvalidationLog;
        _ = SHA256.HashData([]);
    }
}
