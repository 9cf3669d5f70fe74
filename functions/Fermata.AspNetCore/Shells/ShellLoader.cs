using System.Collections.Concurrent;
using System.Diagnostics;
using Fermata.Bundles;
using Fermata.Configuration;
using Fermata.Freshness;
using Fermata.Protocol;

namespace Fermata.Shells;

internal enum LoadPurpose
{
    /// <summary>A visitor waits, so a shell that is past its age will do.</summary>
    Visit,

    /// <summary>Only one within its age will do.</summary>
    Refresh,

    /// <summary>Its data keeps changing, so storage is left out.</summary>
    KeepUp,
}

/// <summary>Gets a shell that memory lacks: from storage, else a new one. Visitors who ask together share one load.</summary>
internal sealed partial class ShellLoader(
    ShellCache cache,
    ShellStore store,
    ShellMaker maker,
    Present present,
    Invalidations invalidations,
    [EngineClock] TimeProvider time,
    ILogger<ShellLoader> logger
)
{
    private static readonly TimeSpan LongestWaitAfterAFailure = TimeSpan.FromSeconds(1);

    private readonly ConcurrentDictionary<string, Lazy<(Task<ShellResult> Result, long Started)>> _underWay = new();

    // By route: whether its latest shell had to be rendered. The next then most likely has to be too.
    private readonly ConcurrentDictionary<string, bool> _lastWasMiss = new();

    public Task<ShellResult> LoadAsync(PageAddress page, LoadPurpose purpose) => Join(page, purpose).Result;

    /// <summary>For a page whose refresh has been failing. Null once the load has run so long that it may hang again.</summary>
    public async Task<ShellResult?> LoadUnlessSlowAsync(PageAddress page)
    {
        var (result, started) = Join(page, LoadPurpose.Refresh);
        var left = LongestWaitAfterAFailure - time.GetElapsedTime(started);
        if (left <= TimeSpan.Zero)
        {
            return null;
        }

        await Task.WhenAny(result, Task.Delay(left, time));
        return result.IsCompleted ? await result : null;
    }

    private (Task<ShellResult> Result, long Started) Join(PageAddress page, LoadPurpose purpose) =>
        _underWay.GetOrAdd(page.Key, _ => new(() => (Start(page, purpose), time.GetTimestamp()))).Value;

    /// <summary>A shell is everyone's, so nothing of the request that happens to ask for it goes along but its trace.</summary>
    private Task<ShellResult> Start(PageAddress page, LoadPurpose purpose)
    {
        var trace = Activity.Current;
        using (ExecutionContext.SuppressFlow())
        {
            return Task.Run(async () =>
            {
                Activity.Current = trace;
                try
                {
                    return await LoadOnceAsync(page, purpose);
                }
                finally
                {
                    _underWay.TryRemove(page.Key, out _);
                }
            });
        }
    }

    private async Task<ShellResult> LoadOnceAsync(PageAddress page, LoadPurpose purpose)
    {
        // A load may have ended between the caller's look into memory and the start of this one.
        var known = cache.Find(page);
        var position = await invalidations.PositionAsync();
        if (Serves(page, known?.Shell, purpose, known?.State.Position))
        {
            return new(known!.Shell, null, CacheResult.Hit);
        }

        // The maker looks into storage anyway, while it takes the lease. Looking first only saves the lease, and only on a hit.
        var looksFirst = purpose != LoadPurpose.KeepUp && !_lastWasMiss.GetValueOrDefault(page.Route.Route);
        var stored = looksFirst ? await store.LoadAsync(page) : null;
        if (Serves(page, stored, purpose))
        {
            return new(cache.Keep(page, CachedShell.FromStorage(stored!)).Shell, null, CacheResult.Hit);
        }

        var result =
            purpose == LoadPurpose.KeepUp
                ? await maker.MakeFleetingAsync(page)
                : await maker.MakeAsync(page, isKnown: (known?.Shell ?? stored) is not null, Consider);
        _lastWasMiss[page.Route.Route] = result is { Cache: CacheResult.Miss, Shell: not null };
        if (result.Refusal is not { IsInterrupt: false } failure)
        {
            return result;
        }

        return KeepLastGood(page, known, stored, position, failure) ?? result;

        bool Consider(Shell? found)
        {
            stored = found ?? stored;
            return Serves(page, found, purpose);
        }
    }

    private ShellResult? KeepLastGood(
        PageAddress page,
        CachedShell? known,
        Shell? stored,
        LogPosition position,
        Refusal failure
    )
    {
        // Storage gives a new object each time, and the count of failures must not start over for that.
        var isStoredNewer =
            stored is not null && (known is null || stored.Facts.Seen.Sequence > known.Shell.Facts.Seen.Sequence);
        var lastGood = isStoredNewer ? cache.Keep(page, CachedShell.FromStorage(stored!)) : known;
        if (lastGood is null)
        {
            return null;
        }

        LogKeeping(page.Path, failure.Kind);
        lastGood.Change(state => state.AfterFailure(position, time.GetUtcNow()));
        return new(lastGood.Shell, failure, CacheResult.Stale);
    }

    private bool Serves(PageAddress page, Shell? shell, LoadPurpose purpose, LogPosition? since = null) =>
        ShellDecision.Serves(shell, since, page.Route, purpose, present.Moment);

    [LoggerMessage(
        320,
        LogLevel.Warning,
        "The shell of {Path} could not be made anew ({Reason}), so the last good one stays."
    )]
    private partial void LogKeeping(string path, RefusalKind reason);
}
