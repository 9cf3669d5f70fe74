using System.Collections.Concurrent;
using Fermata.Bundles;
using Fermata.Hosting;
using Fermata.Pool;
using Fermata.Storage;

namespace Fermata.Shells;

/// <summary>Gets a shell that memory lacks: from storage, else by one render, however many visitors and instances ask.</summary>
internal sealed partial class ShellLoader(
    ShellCache cache,
    ShellStore store,
    ShellRenderer renderer,
    Invalidations invalidations,
    BlobLeases leases,
    FermataOptions options,
    TimeProvider time,
    ILogger<ShellLoader> logger
) : IDisposable
{
    private static readonly TimeSpan LongestWaitForStoring = TimeSpan.FromSeconds(1);

    private readonly ConcurrentDictionary<string, Lazy<Task<ShellResult>>> _underWay = new();

    // Half the pool at most, so that a flood of new pages leaves room for the holes of known ones.
    private readonly Gate _renders = new(
        Math.Clamp(options.Pool.Size * options.Pool.RendersPerProcess / 2, 1, 32),
        options.Pool
    );

    /// <param name="page">The page to load.</param>
    /// <param name="refresh">Whether a stored shell that is past its <c>revalidate</c> will not do.</param>
    public Task<ShellResult> LoadAsync(PageAddress page, bool refresh) =>
        _underWay.GetOrAdd(page.Key, _ => new(() => Task.Run(() => LoadOnceAsync(page, refresh)))).Value;

    public bool IsOld(PageAddress page, Shell shell) =>
        (time.GetUtcNow() - shell.Facts.Made).TotalSeconds > page.Route.Revalidate;

    public async Task StoreAsync(PageAddress page, CachedShell cached)
    {
        if (store.Available && cached.Shell.Facts.Seen != LogPosition.Unknown && cached.ClaimStoring())
        {
            cached.Stored = await store.TrySaveAsync(page, cached.Shell);
        }
    }

    public void Dispose() => _renders.Dispose();

    private async Task<ShellResult> LoadOnceAsync(PageAddress page, bool refresh)
    {
        try
        {
            // A load may have ended between the caller's look into memory and the start of this one.
            var known = cache.Find(page);
            var position = await invalidations.PositionAsync();
            if (Serves(page, known?.Shell, refresh))
            {
                return new(known!.Shell, null, CacheResult.Hit);
            }

            var stored = await store.LoadAsync(page);
            if (Serves(page, stored, refresh))
            {
                return Adopt(page, stored!);
            }

            var lastGood =
                known is null || stored?.Facts.Seen.Sequence > known.Shell.Facts.Seen.Sequence ? stored : known.Shell;
            var result = await RenderAsync(page, replacing: lastGood is not null);
            if (result.Refusal is not { IsInterrupt: false } failure || lastGood is null)
            {
                return result;
            }

            LogKeeping(page.Path, failure.Kind);
            (ReferenceEquals(lastGood, known?.Shell) ? known : cache.Keep(page, lastGood, stored: true)).RefreshFailed(
                position
            );
            return new(lastGood, failure, CacheResult.Stale);
        }
        finally
        {
            _underWay.TryRemove(page.Key, out _);
        }
    }

    private async Task<ShellResult> RenderAsync(PageAddress page, bool replacing)
    {
        using var room = await _renders.EnterAsync(CancellationToken.None);
        if (room is null)
        {
            return new(null, Refusal.Busy, CacheResult.Miss);
        }

        var lease = await leases.AcquireAsync(store.NameOf(page), options.RenderTimeout);
        var storing = Task.CompletedTask;
        try
        {
            // The instance that held the lease before may have made it.
            if (await store.LoadAsync(page) is var stored && Serves(page, stored, refresh: true))
            {
                return Adopt(page, stored!);
            }

            // Before the render, so that an invalidation during it counts against this shell.
            var seen = await invalidations.PositionAsync();
            var result = await renderer.RenderAsync(page, seen);
            if (result.Shell is { } shell)
            {
                storing = StoreAsync(page, cache.Keep(page, shell, stored: false));
            }
            else if (result.Refusal is { IsInterrupt: true } interrupt)
            {
                cache.KeepInterrupt(page, interrupt, seen);
                storing = replacing ? store.DeleteAsync(page) : storing;
                return result with { InterruptSeen = seen };
            }

            return result;
        }
        finally
        {
            await ReleaseAfterAsync(storing, lease)
                .WaitAsync(LongestWaitForStoring, time)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private static async Task ReleaseAfterAsync(Task storing, IAsyncDisposable? lease)
    {
        await using (lease)
        {
            await storing;
        }
    }

    private bool Serves(PageAddress page, Shell? shell, bool refresh) =>
        shell is not null && !shell.IsInvalidatedIn(invalidations.Current) && !(refresh && IsOld(page, shell));

    private ShellResult Adopt(PageAddress page, Shell stored) =>
        new(cache.Keep(page, stored, stored: true).Shell, null, CacheResult.Hit);

    [LoggerMessage(
        320,
        LogLevel.Warning,
        "The shell of {Path} could not be made anew ({Reason}), so the last good one stays."
    )]
    private partial void LogKeeping(string path, RefusalKind reason);
}
