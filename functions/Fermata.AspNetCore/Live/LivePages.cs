using Fermata.Bundles;
using Fermata.Configuration;
using Fermata.Freshness;
using Fermata.Services;
using Fermata.Shells;

namespace Fermata.Live;

/// <summary>Begins the render of a live page.</summary>
internal sealed class LivePages(
    LiveTokens tokens,
    Invalidations invalidations,
    ShellCache shells,
    FermataOptions options,
    [EngineClock] TimeProvider time
)
{
    private const double LongestLifeSeconds = 3600;

    /// <summary>To be called before the render, so that a write during it counts as a change.</summary>
    public LiveRender Begin(PageAddress page, Shell? shell, Caller? caller)
    {
        var seconds = page.Route.Revalidate ?? options.DataMaxAge.TotalSeconds;
        var life = TimeSpan.FromSeconds(Math.Min(seconds, LongestLifeSeconds));
        string[] keys = [.. InvalidationKeys.OfPage(page.Path, page.Route.Route), .. shell?.Keys ?? []];
        return new(tokens, new(PositionOf(page, shell), keys, time.GetUtcNow() + life), caller);
    }

    /// <summary>A shell that is sent although it is stale keeps its own position, so that its tab asks again.</summary>
    private LogPosition PositionOf(PageAddress page, Shell? shell)
    {
        if (invalidations.Current is not { } log || shell?.Facts.Data?.Watches.ContainsValue(0) == true)
        {
            return LogPosition.Unknown;
        }

        if (shell is null)
        {
            return log.Position;
        }

        var cached = shells.Find(page.OfShell);
        var freshAt = ReferenceEquals(cached?.Shell, shell) ? cached.State.Position : shell.Facts.Seen;
        return log.CauseSince(freshAt, shell.Keys) is null ? log.Position : freshAt;
    }
}
