using Fermata.Bundles;
using Fermata.Configuration;
using Fermata.Freshness;
using Fermata.Storage;

namespace Fermata.Shells;

/// <summary>Judges whether a shell, or a remembered 404, still holds. Each gives the cause, as a key of the log, or null if it does.</summary>
internal sealed class Staleness(
    DataChanges changes,
    BlobStorage storage,
    FermataOptions options,
    [EngineClock] TimeProvider time
)
{
    /// <param name="shell">The shell.</param>
    /// <param name="log">Null while it cannot be read.</param>
    /// <param name="since">A later position than its own, at which it is known to have been fresh.</param>
    public string? CauseOf(Shell shell, InvalidationLog? log, LogPosition? since = null) =>
        log?.CauseSince(since ?? shell.Facts.Seen, shell.Keys)
        ?? UnpublishedCause(shell.Facts.Data, shell.Facts.Made, log);

    /// <summary>A render that ends early does not tell its tags, so any tag or path counts against it.</summary>
    public string? CauseOf(Interrupt interrupt, InvalidationLog? log)
    {
        if (log?.LatestByHand > interrupt.Seen.Sequence)
        {
            return "a tag or a path";
        }

        return log?.CauseSince(interrupt.Seen, interrupt.Data?.Keys ?? [])
            ?? UnpublishedCause(interrupt.Data, interrupt.Made, log);
    }

    /// <summary>Whether it is past its <c>revalidate</c>. One that has read a database has such an age by default.</summary>
    public bool IsOld(PageAddress page, Shell shell)
    {
        var usual = shell.Facts.Data is null ? double.MaxValue : options.DataMaxAge.TotalSeconds;
        return (time.GetUtcNow() - shell.Facts.Made).TotalSeconds > (page.Route.Revalidate ?? usual);
    }

    /// <summary>By a write of this instance's that is not in the log yet.</summary>
    public bool IsOutdatedHere(DataDependencies? data, DateTimeOffset made) =>
        data is not null && changes.Unpublished.Outdate(data.Keys, made);

    private string? UnpublishedCause(DataDependencies? data, DateTimeOffset made, InvalidationLog? log)
    {
        if (data is null)
        {
            return null;
        }

        if (IsOutdatedHere(data, made))
        {
            return UnpublishedWrites.Cause;
        }

        // A new shell could do no better.
        if (log is null || (storage.Exists && !storage.Available))
        {
            return null;
        }

        foreach (var (table, watch) in data.Watches)
        {
            if (watch == 0 || (watch <= log.Sequence && log.WatchOf(table) != watch))
            {
                return DataKeys.Watch(table);
            }
        }

        return null;
    }
}
