using System.Diagnostics;
using Fermata.Bundles;
using Fermata.Configuration;
using Fermata.Diagnostics;
using Fermata.Freshness;
using Fermata.Variants;

namespace Fermata.Shells;

/// <summary>Decides which shell a request gets. A warm one touches neither storage nor Node.</summary>
internal sealed class ShellProvider(
    ShellCache cache,
    ShellLoader loader,
    ShellMaker maker,
    Staleness staleness,
    Invalidations invalidations,
    VariantLimit variants,
    Bundle bundle,
    [EngineClock] TimeProvider time
)
{
    // A shell that a write outdates so soon after its render is under steady writes.
    private static readonly TimeSpan Young = TimeSpan.FromSeconds(2);

    // As often as writes are published, so that knowing of them sooner costs no more renders.
    private static readonly TimeSpan BetweenRenewals = TimeSpan.FromSeconds(0.5);
    private static readonly string[] ResultNames = ["hit", "miss", "stale"];

    private readonly long[] _counts = new long[ResultNames.Length];

    public long Count(CacheResult result) => Interlocked.Read(ref _counts[(int)result]);

    /// <param name="page">The page asked for.</param>
    /// <param name="seenByVisitor">The invalidation that this visitor's own action caused, if it was just now.</param>
    /// <param name="cancellation">Ends the wait, not the render.</param>
    public async ValueTask<ShellResult> GetAsync(PageAddress page, long seenByVisitor, CancellationToken cancellation)
    {
        var started = Stopwatch.GetTimestamp();
        using var activity = Telemetry.Activities.StartActivity("fermata.shell");
        var isKept = !bundle.Manifest.Development && variants.Admits(page.Variant);
        var result = isKept
            ? await FindAsync(page.OfShell, seenByVisitor, cancellation)
            : await maker.MakeUnkeptAsync(page.OfShell, cancellation);

        Interlocked.Increment(ref _counts[(int)result.Cache]);
        var tag = new KeyValuePair<string, object?>("result", ResultNames[(int)result.Cache]);
        activity?.AddTag("route", page.Route.Route).AddTag(tag.Key, tag.Value);
        Telemetry.CacheResults.Add(1, tag);
        Telemetry.ShellTime.Record(Stopwatch.GetElapsedTime(started).TotalSeconds, tag);
        return result;
    }

    private static void Trace(string cause) => Activity.Current?.SetTag("stale.cause", cause);

    /// <summary>A tag or a path holds for everyone at once, and a write to the database only for its writer.</summary>
    private static bool MustBeSeen(string? cause, LogPosition since, long seenByVisitor) =>
        cause is not null && (!DataKeys.IsData(cause) || seenByVisitor > since.Sequence);

    private static ShellResult Old(CachedShell cached) => new(cached.Shell, null, CacheResult.Stale);

    private async ValueTask<ShellResult> FindAsync(PageAddress page, long seenByVisitor, CancellationToken cancellation)
    {
        await invalidations.CatchUpAsync(seenByVisitor);
        var log = invalidations.Current;
        if (cache.Find(page) is { } cached)
        {
            if (staleness.CauseOf(cached.Shell, log, cached.Position) is not { } cause)
            {
                return Fresh(page, cached);
            }

            Trace(cause);
            var standIn = cached.HasFailed
                ? await WhileFailingAsync(page, cached, log, seenByVisitor)
                : WhileChanging(page, cached, cause, seenByVisitor);
            if (standIn is not null)
            {
                return standIn;
            }
        }
        else if (cache.FindInterrupt(page) is { } interrupt && staleness.CauseOf(interrupt, log) is null)
        {
            return new(null, interrupt.Refusal, CacheResult.Hit);
        }

        var result = await loader.LoadAsync(page, LoadPurpose.Visit).WaitAsync(cancellation);
        if (BeganTooSoon(result, log, seenByVisitor))
        {
            result = await loader.LoadAsync(page, LoadPurpose.Visit).WaitAsync(cancellation);
        }

        return result is { Cache: CacheResult.Hit, Shell: { } shell } ? ByAge(page, shell, mayRefresh: true) : result;
    }

    private ShellResult Fresh(PageAddress page, CachedShell cached)
    {
        if (cached.NeedsStoring && !(cached.IsFleeting && IsYoung(cached)))
        {
            _ = maker.StoreAsync(page, cached);
        }

        return ByAge(page, cached.Shell, mayRefresh: !cached.BackingOff);
    }

    /// <summary>Under steady writes only the writer waits. The others get the last shell, while the next is made.</summary>
    private ShellResult? WhileChanging(PageAddress page, CachedShell cached, string cause, long seenByVisitor)
    {
        if (MustBeSeen(cause, cached.Position, seenByVisitor) || LacksOwnWrite(cached.Shell, seenByVisitor))
        {
            return null;
        }

        if (cached.Renewal is { IsCompleted: false })
        {
            return Old(cached);
        }

        if (!IsYoung(cached))
        {
            return null;
        }

        if (
            cause != UnpublishedWrites.Cause
            || !cached.IsFleeting
            || time.GetUtcNow() - cached.Ready >= BetweenRenewals
        )
        {
            cached.Renewal = loader.LoadAsync(page, LoadPurpose.KeepUp);
        }
        return Old(cached);
    }

    /// <summary>The last good shell. Only an invalidation since the failure, which may mean mended data, is worth a short wait.</summary>
    private async Task<ShellResult?> WhileFailingAsync(
        PageAddress page,
        CachedShell cached,
        InvalidationLog? log,
        long seenByVisitor
    )
    {
        if (MustBeSeen(log?.CauseSince(cached.FailedAt, cached.Shell.Keys), cached.FailedAt, seenByVisitor))
        {
            var result = await loader.LoadUnlessSlowAsync(page);

            // When the refresh has worked, the usual way finds its result, and checks that it is new enough.
            return result is { Cache: not CacheResult.Stale } ? null : Old(cached);
        }

        if (!cached.BackingOff)
        {
            _ = loader.LoadAsync(page, LoadPurpose.Refresh);
        }

        return Old(cached);
    }

    /// <summary>The load that a request has joined may have begun before an invalidation that it must see.</summary>
    private bool BeganTooSoon(ShellResult result, InvalidationLog? log, long seenByVisitor)
    {
        if (result.Interrupt is { } interrupt)
        {
            return staleness.CauseOf(interrupt, log) is not null;
        }

        if (result is not { Refusal: null, Shell: { } shell })
        {
            return false;
        }

        return MustBeSeen(log?.CauseSince(shell.Facts.Seen, shell.Keys), shell.Facts.Seen, seenByVisitor)
            || LacksOwnWrite(shell, seenByVisitor);
    }

    /// <summary>A visitor who has just written may be the writer of what this instance has yet to publish.</summary>
    private bool LacksOwnWrite(Shell shell, long seenByVisitor) =>
        seenByVisitor > 0 && staleness.IsOutdatedHere(shell.Facts.Data, shell.Facts.Made);

    private bool IsYoung(CachedShell cached) => time.GetUtcNow() - cached.Ready < Young;

    private ShellResult ByAge(PageAddress page, Shell shell, bool mayRefresh)
    {
        if (!staleness.IsOld(page, shell))
        {
            return new(shell, null, CacheResult.Hit);
        }

        Trace("age");
        if (mayRefresh)
        {
            _ = loader.LoadAsync(page, LoadPurpose.Refresh);
        }

        return new(shell, null, CacheResult.Stale);
    }
}
