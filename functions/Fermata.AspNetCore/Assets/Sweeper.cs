using Fermata.Bundles;
using Fermata.Configuration;
using Fermata.Shells;
using Fermata.Storage;

namespace Fermata.Assets;

/// <summary>Deletes what only builds need that have not run for <c>Fermata:Storage:KeepOldBuilds</c>.</summary>
internal sealed partial class Sweeper(
    Bundle bundle,
    BlobStorage storage,
    FermataOptions options,
    [EngineClock] TimeProvider time,
    ILogger<Sweeper> logger
) : BackgroundService
{
    private const string LastSweep = "swept";
    private const int LongestMark = 4 << 20;

    // 0.1.0 wrote a build's assets and then its mark, within this time.
    private static readonly TimeSpan LongestUpload = TimeSpan.FromMinutes(10);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        var period = BuildMark.Period(options.Storage.KeepOldBuilds);

        // Soon, as an instance may be short-lived, but not during its cold start.
        var pause = TimeSpan.FromTicks(Math.Min(period.Ticks, TimeSpan.TicksPerMinute));
        while (!bundle.Manifest.Development && storage.Exists)
        {
            await Task.Delay(pause, time, stoppingToken);
            pause = period;
            try
            {
                await SweepIfDueAsync(period, stoppingToken);
            }
            catch (StorageException)
            {
                // BlobStorage has logged it. The next sweep does the rest.
            }
        }
    }

    private static bool IsOfFirstRelease(ListedBlob asset, ListedBlob mark) =>
        OwnBlobs.LooksLikeAsset(asset.Name)
        && asset.Written <= mark.Written
        && mark.Written - asset.Written < LongestUpload;

    private async Task SweepIfDueAsync(TimeSpan period, CancellationToken stopping)
    {
        var last = await storage.ListAsync(LastSweep).FirstOrDefaultAsync(blob => blob.Name == LastSweep, stopping);
        var isSomebodyElses = last is { Length: > 0 };
        if (!isSomebodyElses && time.GetUtcNow() - last?.Written < period)
        {
            return;
        }

        await SweepAsync(time.GetUtcNow() - options.Storage.KeepOldBuilds, stopping);
        if (!isSomebodyElses)
        {
            await storage.TryWriteAsync(LastSweep, ReadOnlyMemory<byte>.Empty, last?.ETag);
        }
    }

    private async Task SweepAsync(DateTimeOffset cutOff, CancellationToken stopping)
    {
        // A build writes its mark last, so in this order no mark is seen without its assets.
        var listedMarks = await storage.ListAsync(BuildMark.Folder).ToListAsync(stopping);
        var assets = await storage.ListAsync(AssetArchive.Folder).ToListAsync(stopping);
        var marks = await SweepMarksAsync(listedMarks, assets, cutOff);

        // 0.2.0 put every blob of the folder into a mark that named none, so being named is not enough.
        var unwanted = assets
            .Where(asset =>
                asset.IsMarked || (marks.Released.Contains(asset.Name) && OwnBlobs.LooksLikeAsset(asset.Name))
            )
            .Where(asset => !marks.Wanted.Contains(asset.Name))
            .ToAsyncEnumerable()
            .Concat(storage.ListAsync($"{ShellStore.Folder}/").Where(shell => IsOfNoneOf(marks.Builds, shell)))
            .Concat(storage.ListAsync("leases/").Where(lease => IsOfNoneOf([], lease)));

        // What is young may belong to a build that has not written its mark yet.
        var deleted = 0;
        await foreach (var blob in unwanted.Where(blob => blob.Written < cutOff))
        {
            stopping.ThrowIfCancellationRequested();
            if (await storage.DeleteAsync(blob.Name, blob.ETag))
            {
                deleted++;
            }
        }

        if (deleted > 0)
        {
            LogSwept(deleted);
        }

        static bool IsOfNoneOf(HashSet<string> builds, ListedBlob blob) =>
            OwnBlobs.BuildOf(blob.Name) is { } build && !builds.Contains(build);
    }

    /// <summary>Deletes the marks that have grown too old.</summary>
    private async Task<Marks> SweepMarksAsync(List<ListedBlob> listed, List<ListedBlob> assets, DateTimeOffset cutOff)
    {
        var marks = new Marks([bundle.Manifest.Build], [], []);
        foreach (var mark in listed.Where(blob => blob.Length <= LongestMark))
        {
            var blob = await storage.ReadAsync(mark.Name);
            if (blob is null || !BuildMark.IsOne(blob.Content))
            {
                continue;
            }

            var build = mark.Name[BuildMark.Folder.Length..];
            var named = BuildMark.AssetsIn(blob.Content);
            var hasExpired = named is not null && mark.Written < cutOff && build != bundle.Manifest.Build;
            if (hasExpired && await TryReleaseAsync(mark))
            {
                marks.Released.UnionWith(named!);
                continue;
            }

            if (named is null)
            {
                // 0.1.0 never renewed a mark, so its time counts from now.
                named = [.. assets.Where(asset => IsOfFirstRelease(asset, mark)).Select(asset => asset.Name)];
                await storage.TryWriteAsync(mark.Name, BuildMark.Of(named), blob.ETag);
            }

            marks.Builds.Add(build);
            marks.Wanted.UnionWith(named);
        }

        return marks;
    }

    /// <summary>False only if the mark has been renewed. One that another instance's sweep has just deleted keeps no asset.</summary>
    private async Task<bool> TryReleaseAsync(ListedBlob mark) =>
        await storage.DeleteAsync(mark.Name, mark.ETag) || await storage.ReadAsync(mark.Name) is null;

    [LoggerMessage(401, LogLevel.Information, "{Count} blobs of old builds are deleted.")]
    private partial void LogSwept(int count);

    /// <param name="Builds">Those that still count as running.</param>
    /// <param name="Wanted">Their assets.</param>
    /// <param name="Released">The assets of those whose marks have just been deleted.</param>
    private sealed record Marks(HashSet<string> Builds, HashSet<string> Wanted, HashSet<string> Released);
}
