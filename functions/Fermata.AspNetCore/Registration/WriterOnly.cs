using System.Runtime.CompilerServices;
using Azure.Storage.Blobs;
using Fermata.Configuration;
using Fermata.Freshness;
using Fermata.Storage;
using Microsoft.Extensions.Logging.Abstractions;

namespace Fermata.Registration;

/// <summary>For a program that saves data but has no pages: it needs nothing of Fermata but the site's storage.</summary>
internal static class WriterOnly
{
    // By the scope factory, which all scopes of one container share.
    private static readonly ConditionalWeakTable<object, Lazy<DataTracker>> Trackers = [];

    /// <exception cref="SettingException">The program has no storage connection.</exception>
    public static DataTracker TrackerFor(IServiceProvider services)
    {
        var container = services.GetService<IServiceScopeFactory>() ?? (object)services;
        return Trackers.GetValue(container, _ => new(() => Create(services))).Value;
    }

    private static DataTracker Create(IServiceProvider services)
    {
        var configuration = services.GetService<IConfiguration>()
            ?? new ConfigurationBuilder().AddEnvironmentVariables().Build();
        var options = Settings.Read(configuration);
        var logs = services.GetService<ILoggerFactory>() ?? NullLoggerFactory.Instance;
        var storage = new BlobStorage(
            Task.FromResult(OpenContainer(configuration, options)),
            options,
            logs.CreateLogger<BlobStorage>()
        );
        var invalidations = new Invalidations(storage, TimeProvider.System, logs.CreateLogger<Invalidations>());
        var changes = new DataChanges(invalidations, storage, TimeProvider.System, logs.CreateLogger<DataChanges>());

        services.GetService<IHostApplicationLifetime>()?.ApplicationStopped.Register(Flush);
        AppDomain.CurrentDomain.ProcessExit += (_, _) => Flush();
        return new(invalidations, changes, storage);

        void Flush() => changes.FlushAsync().GetAwaiter().GetResult();
    }

    private static BlobContainerClient? OpenContainer(IConfiguration configuration, FermataOptions options)
    {
        if (FermataServices.IsStartedByATool())
        {
            return null;
        }

        var name = options.Storage.Connection;
        var connection = Settings.Connection(configuration, name)
            ?? throw new SettingException(
                $"UseFermata has no way to tell a site of its writes. In the site itself, call builder.AddFermata(). In another program, give the setting {name} the site's storage connection."
            );
        return StorageConnection.Open(connection, options.Storage);
    }
}
