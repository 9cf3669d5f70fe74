using Fermata.Bundles;
using Fermata.Freshness;

namespace Fermata.Shells;

/// <summary>
/// What this instance knows of the world just now. It judges whether a shell, or a remembered 404, still holds. A cause is a key
/// of the log, and null means that it does hold.
/// </summary>
/// <param name="Now">The time.</param>
/// <param name="Log">Null while it has never been read.</param>
/// <param name="Unpublished">This instance's writes that the log lacks.</param>
/// <param name="IsStorageDown">Whether the last call to it has failed.</param>
/// <param name="DataMaxAge">The setting.</param>
internal sealed record Moment(
    DateTimeOffset Now,
    InvalidationLog? Log,
    UnpublishedWrites Unpublished,
    bool IsStorageDown,
    TimeSpan DataMaxAge
)
{
    /// <param name="shell">The shell.</param>
    /// <param name="since">A later position than its own, at which it is known to have been fresh.</param>
    public string? CauseOf(Shell shell, LogPosition? since = null) =>
        Log?.CauseSince(since ?? shell.Facts.Seen, shell.Keys) ?? UnpublishedCause(shell.Facts.Data, shell.Facts.Made);

    /// <summary>A render that ends early does not tell its tags, so any tag or path counts against it.</summary>
    public string? CauseOf(Interrupt interrupt)
    {
        if (Log?.LatestByHand > interrupt.Seen.Sequence)
        {
            return "a tag or a path";
        }

        return Log?.CauseSince(interrupt.Seen, interrupt.Data?.Keys ?? [])
            ?? UnpublishedCause(interrupt.Data, interrupt.Made);
    }

    /// <summary>Whether it is past its <c>revalidate</c>. One that has read a database has such an age by default.</summary>
    public bool IsOld(PageRoute route, Shell shell)
    {
        var usual = shell.Facts.Data is null ? double.MaxValue : DataMaxAge.TotalSeconds;
        return (Now - shell.Facts.Made).TotalSeconds > (route.Revalidate ?? usual);
    }

    /// <summary>By a write of this instance's that is not in the log yet.</summary>
    public bool IsOutdatedHere(DataDependencies? data, DateTimeOffset made) =>
        data is not null && Unpublished.Outdate(data.Keys, made);

    private string? UnpublishedCause(DataDependencies? data, DateTimeOffset made)
    {
        if (IsOutdatedHere(data, made))
        {
            return UnpublishedWrites.Cause;
        }

        // Without storage, a new shell could do no better.
        if (data is null || Log is null || IsStorageDown)
        {
            return null;
        }

        foreach (var (table, watch) in data.Watches)
        {
            if (watch == 0 || (watch <= Log.Sequence && Log.WatchOf(table) != watch))
            {
                return DataKeys.Watch(table);
            }
        }

        return null;
    }
}
