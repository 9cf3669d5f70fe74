using Fermata.Bundles;
using Fermata.Freshness;

namespace Fermata.Shells;

internal enum ShellStep
{
    /// <summary>It is fresh.</summary>
    Send,

    /// <summary>It is stale, but its successor is under way, or must not be tried yet.</summary>
    SendOld,

    /// <summary>Stale-while-revalidate: it is past its age, or it is the last good one.</summary>
    SendAndRefresh,

    /// <summary>The same under steady writes, where the successor is not worth storing.</summary>
    SendAndKeepUp,

    /// <summary>It is the last good one, but the next try may well work.</summary>
    WaitBriefly,

    /// <summary>This visitor must not see it.</summary>
    Wait,
}

/// <summary>A shell's whole life, as pure functions. <see cref="ShellProvider"/> carries out what they decide.</summary>
internal static class ShellDecision
{
    // A shell that a write outdates so soon after its render is under steady writes.
    private static readonly TimeSpan Young = TimeSpan.FromSeconds(2);

    // As often as writes are published, so that knowing of them sooner costs no more renders.
    private static readonly TimeSpan BetweenRenewals = TimeSpan.FromSeconds(0.5);

    /// <summary>What a visit does with a shell that is in memory, and what has made that stale.</summary>
    /// <param name="state">The shell.</param>
    /// <param name="isRenewing">Whether a successor is being made under steady writes.</param>
    /// <param name="route">Its page's.</param>
    /// <param name="seenByVisitor">The position in the log that this visitor's own write has just led to, or 0.</param>
    /// <param name="moment">The log and the time.</param>
    public static (ShellStep Step, string? Cause) For(
        ShellState state,
        bool isRenewing,
        PageRoute route,
        long seenByVisitor,
        Moment moment
    )
    {
        var refresh = moment.Now < state.Failed?.RetryAt ? ShellStep.SendOld : ShellStep.SendAndRefresh;
        if (moment.CauseOf(state.Shell, state.Position) is not { } cause)
        {
            return moment.IsOld(route, state.Shell) ? (refresh, "age") : (ShellStep.Send, null);
        }

        if (state.Failed is { At: var failedAt })
        {
            var mayBeMended = MustBeSeen(moment.Log?.CauseSince(failedAt, state.Shell.Keys), failedAt, seenByVisitor);
            return (mayBeMended ? ShellStep.WaitBriefly : refresh, cause);
        }

        if (MustBeSeen(cause, state.Position, seenByVisitor) || LacksOwnWrite(state.Shell, seenByVisitor, moment))
        {
            return (ShellStep.Wait, cause);
        }

        // Only a write to the database is left, and not this visitor's. Under steady writes, they must not queue.
        if (isRenewing)
        {
            return (ShellStep.SendOld, cause);
        }

        // An older shell is not under steady writes, so one wait is cheap.
        var age = moment.Now - state.Ready;
        if (age >= Young)
        {
            return (ShellStep.Wait, cause);
        }

        var isTooSoon = cause == UnpublishedWrites.Cause && state.IsFleeting && age < BetweenRenewals;
        return (isTooSoon ? ShellStep.SendOld : ShellStep.SendAndKeepUp, cause);
    }

    /// <summary>Of a fresh one. A fleeting shell has to outlast its youth first.</summary>
    public static bool IsWorthStoring(ShellState state, Moment moment) =>
        !state.IsFleeting || moment.Now - state.Ready >= Young;

    /// <summary>Whether a load may give this shell, and so spare a render.</summary>
    public static bool Serves(Shell? shell, LogPosition? since, PageRoute route, LoadPurpose purpose, Moment moment) =>
        shell is not null
        && moment.CauseOf(shell, since) is null
        && (purpose == LoadPurpose.Visit || !moment.IsOld(route, shell));

    /// <summary>The load that a visit has joined may have begun before an invalidation that it must see.</summary>
    public static bool BeganTooSoon(ShellResult result, long seenByVisitor, Moment ofVisit)
    {
        if (result.Interrupt is { } interrupt)
        {
            return ofVisit.CauseOf(interrupt) is not null;
        }

        if (result is not { Refusal: null, Shell: { } shell })
        {
            return false;
        }

        // A writer's save may have been published during the load, and is then neither in that log nor unpublished.
        var mayLackOwnWrite = seenByVisitor > 0 && shell.Facts.Data is not null && shell.Facts.Made < ofVisit.Now;
        return mayLackOwnWrite
            || MustBeSeen(ofVisit.Log?.CauseSince(shell.Facts.Seen, shell.Keys), shell.Facts.Seen, seenByVisitor);
    }

    /// <summary>A tag or a path holds for everyone at once, and a write to the database only for its writer.</summary>
    private static bool MustBeSeen(string? cause, LogPosition since, long seenByVisitor) =>
        cause is not null && (!DataKeys.IsData(cause) || seenByVisitor > since.Sequence);

    /// <summary>A visitor who has just written may be the writer of what this instance has yet to publish.</summary>
    private static bool LacksOwnWrite(Shell shell, long seenByVisitor, Moment moment) =>
        seenByVisitor > 0 && moment.IsOutdatedHere(shell.Facts.Data, shell.Facts.Made);
}
