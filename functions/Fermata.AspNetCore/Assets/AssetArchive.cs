using Fermata.Bundles;
using Fermata.Configuration;
using Fermata.Storage;

namespace Fermata.Assets;

/// <summary>Keeps the hashed assets of every build in Blob Storage, so that an open tab can load its scripts from any instance.</summary>
internal sealed partial class AssetArchive(
    Bundle bundle,
    BlobStorage storage,
    FermataOptions options,
    [EngineClock] TimeProvider time,
    ILogger<AssetArchive> logger
) : BackgroundService
{
    public const string Folder = "assets/";

    private const int MaxNameLength = 255;

    /// <exception cref="StorageException">Storage is down, so it cannot be told whether the asset exists.</exception>
    public async Task<ReadOnlyMemory<byte>?> FindAsync(string path)
    {
        var name = AssetEndpoints.IsHashed(path) ? path[AssetEndpoints.HashedPrefix.Length..] : "";
        if (
            !storage.Exists
            || name.Length is 0 or > MaxNameLength
            || name.EndsWith('.')
            || name.Any(c => c is '/' or '\\' or '%' or >= '\uE000' || char.IsControl(c))
        )
        {
            return null;
        }

        if (!storage.Available)
        {
            throw new StorageException("Blob Storage is unavailable.");
        }

        // The app's own blobs in that folder are not for visitors.
        var blob = await storage.ReadAsync(BlobOf(path));
        var isAsset = blob?.IsMarked == true || OwnBlobs.LooksLikeAsset(BlobOf(path));
        return isAsset ? blob?.Content : null;
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (!bundle.Manifest.Development && storage.Exists)
        {
            var stored = await TryStoreAsync(stoppingToken);
            await Task.Delay(
                stored ? BuildMark.Period(options.Storage.KeepOldBuilds) : TimeSpan.FromSeconds(2),
                time,
                stoppingToken
            );
        }
    }

    private static string BlobOf(string path) => Folder + path[AssetEndpoints.HashedPrefix.Length..];

    private async Task<bool> TryStoreAsync(CancellationToken stopping)
    {
        var build = bundle.Manifest.Build;
        var assets = bundle.Manifest.Assets.Where(asset => AssetEndpoints.IsHashed(asset.Path)).ToList();
        try
        {
            var mark = await storage.ReadAsync(BuildMark.Folder + build);
            if (mark is null)
            {
                foreach (var asset in assets)
                {
                    var content = await File.ReadAllBytesAsync(
                        Path.Combine(bundle.Folder, "assets", asset.Hash),
                        stopping
                    );
                    await StoreAsync(BlobOf(asset.Path), content);
                }
            }
            else
            {
                // Only a new build's assets are urgent. A mark's renewal can leave the CPU to a cold start.
                await Task.Delay(TimeSpan.FromSeconds(1), time, stopping);
            }

            // Last, as it tells later instances that there is nothing to upload. Only over the mark just read, which a sweep may take.
            var renewed = BuildMark.Of(assets.Select(asset => BlobOf(asset.Path)));
            var written = await storage.TryWriteAsync(BuildMark.Folder + build, renewed, mark?.ETag) is not null;
            if (mark is null)
            {
                LogStored(build);
            }

            return written;
        }
        catch (StorageException)
        {
            return false;
        }
    }

    /// <summary>One that is there already is written again, so that a sweep under way takes it for young.</summary>
    private async Task StoreAsync(string name, byte[] content)
    {
        while (await storage.TryWriteAsync(name, content, null) is null)
        {
            var existing = await storage.ReadAsync(name);
            if (existing is null)
            {
                continue;
            }

            var isOwn = existing.IsMarked || existing.Content.Span.SequenceEqual(content);
            if (!isOwn || await storage.TryWriteAsync(name, content, existing.ETag) is not null)
            {
                return;
            }
        }
    }

    [LoggerMessage(400, LogLevel.Information, "The assets of build {Build} are stored.")]
    private partial void LogStored(string build);
}
