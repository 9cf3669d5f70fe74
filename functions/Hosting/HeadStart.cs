using System.Security.Cryptography;
using Azure.Storage.Blobs;
using Fermata.Pages;
using Fermata.Shells;
using Fermata.Storage;
using Fermata.Triggers;

namespace Fermata.Hosting;

/// <summary>
/// Most of a cold start is code being loaded and compiled, on one thread. This runs what the first request will need
/// beside that. Whatever fails here fails again, and is reported, when it is really needed.
/// </summary>
internal static class HeadStart
{
    /// <summary>Also makes a first call, which in Azure gets the token and opens the connection.</summary>
    public static Task<BlobContainerClient> OpenStorageAsync(
        IConfigurationSection connection,
        FermataOptions options
    ) =>
        Task.Run(() =>
        {
            var container = StorageConnection.Open(connection, options.Storage);
            _ = Task.Run(() => container.GetBlobClient(Invalidations.BlobName).DownloadContentAsync());
            return container;
        });

    public static void WhileTheHostIsBuilt(Crawlers crawlers) =>
        _ = Task.Run(() =>
            (
                crawlers.Match("Mozilla/5.0"),
                WireJson.Default.ShellFacts,
                WireJson.Default.InvalidationLog,
                SHA256.HashData([])
            )
        );

    public static void WhileTheHostStarts(IServiceProvider services) =>
        _ = Task.Run(() => services.GetRequiredService<SitePipeline>().Current());
}
