using Fermata.Freshness;

namespace Fermata.Shells;

/// <summary>What has happened to a shell on this instance.</summary>
/// <param name="Shell">The shell.</param>
/// <param name="Ready">When its render ended, or for one from storage, when that began.</param>
/// <param name="IsFleeting">Made while its data keeps changing. It would most likely be stale before anyone read it from storage.</param>
internal sealed record ShellState(Shell Shell, DateTimeOffset Ready, bool IsFleeting = false)
{
    /// <summary>The latest position in the log at which it is known to have been fresh.</summary>
    public LogPosition Position { get; private init; } = Shell.Facts.Seen;

    /// <summary>Null unless the making of a successor has failed.</summary>
    public Failures? Failed { get; private init; }

    /// <summary>A shell that is still fresh no longer needs the log's older entries, so they can go without making it stale.</summary>
    public ShellState AfterPoll(InvalidationLog log) =>
        log.Sequence > Position.Sequence && log.CauseSince(Position, Shell.Keys) is null
            ? this with
            {
                Position = log.Position,
            }
            : this;

    public ShellState AfterFailure(LogPosition at, DateTimeOffset now)
    {
        const int LongestBackoffSeconds = 60;
        var before = Failed?.Count ?? 0;
        var backoff = Math.Min(Math.Pow(2, before), LongestBackoffSeconds);
        return this with { Failed = new(before + 1, at, now.AddSeconds(backoff)) };
    }

    /// <param name="Count">In a row.</param>
    /// <param name="At">Where the log stood at the last. A later invalidation may mean mended data.</param>
    /// <param name="RetryAt">No refresh begins before.</param>
    internal sealed record Failures(int Count, LogPosition At, DateTimeOffset RetryAt);
}
