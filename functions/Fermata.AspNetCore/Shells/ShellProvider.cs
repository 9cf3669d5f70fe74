using System.Diagnostics;
using Fermata.Bundles;
using Fermata.Diagnostics;
using Fermata.Freshness;
using Fermata.Variants;

namespace Fermata.Shells;

/// <summary>Gets a request its shell, as <see cref="ShellDecision"/> says. A warm one touches neither storage nor Node.</summary>
internal sealed class ShellProvider(
    ShellCache cache,
    ShellLoader loader,
    ShellMaker maker,
    Present present,
    Invalidations invalidations,
    VariantLimit variants,
    Bundle bundle
)
{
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

    private async ValueTask<ShellResult> FindAsync(PageAddress page, long seenByVisitor, CancellationToken cancellation)
    {
        await invalidations.CatchUpAsync(seenByVisitor);
        var moment = present.Moment;
        if (cache.Find(page) is { } cached)
        {
            var isRenewing = cached.Renewal is { IsCompleted: false };
            var (step, cause) = ShellDecision.For(cached.State, isRenewing, page.Route, seenByVisitor, moment);
            Activity.Current?.SetTag("stale.cause", cause);
            if (cause is null or "age" && cached.NeedsStoring && ShellDecision.IsWorthStoring(cached.State, moment))
            {
                _ = maker.StoreAsync(page, cached);
            }

            if (await SendsAsync(step, page, cached))
            {
                return new(cached.Shell, null, step == ShellStep.Send ? CacheResult.Hit : CacheResult.Stale);
            }
        }
        else if (cache.FindInterrupt(page) is { } interrupt && moment.CauseOf(interrupt) is null)
        {
            return new(null, interrupt.Refusal, CacheResult.Hit);
        }

        return await LoadAsync(page, seenByVisitor, moment, cancellation);
    }

    /// <summary>Begins the step's work. False if the visitor is to get another shell.</summary>
    private async ValueTask<bool> SendsAsync(ShellStep step, PageAddress page, CachedShell cached)
    {
        switch (step)
        {
            case ShellStep.SendAndRefresh:
                _ = loader.LoadAsync(page, LoadPurpose.Refresh);
                return true;
            case ShellStep.SendAndKeepUp:
                cached.Renewal = loader.LoadAsync(page, LoadPurpose.KeepUp);
                return true;
            case ShellStep.WaitBriefly:
                // When the refresh has worked, the usual way finds its result, and checks that it is new enough.
                return await loader.LoadUnlessSlowAsync(page) is null or { Cache: CacheResult.Stale };
            default:
                return step != ShellStep.Wait;
        }
    }

    private async Task<ShellResult> LoadAsync(
        PageAddress page,
        long seenByVisitor,
        Moment ofVisit,
        CancellationToken cancellation
    )
    {
        var result = await loader.LoadAsync(page, LoadPurpose.Visit).WaitAsync(cancellation);
        if (ShellDecision.BeganTooSoon(result, seenByVisitor, ofVisit))
        {
            result = await loader.LoadAsync(page, LoadPurpose.Visit).WaitAsync(cancellation);
        }

        if (result is not { Cache: CacheResult.Hit, Shell: { } stored } || !present.Moment.IsOld(page.Route, stored))
        {
            return result;
        }

        Activity.Current?.SetTag("stale.cause", "age");
        _ = loader.LoadAsync(page, LoadPurpose.Refresh);
        return result with { Cache = CacheResult.Stale };
    }
}
