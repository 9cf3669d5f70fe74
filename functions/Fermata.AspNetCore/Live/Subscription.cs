using System.Text;
using Fermata.Freshness;

namespace Fermata.Live;

/// <summary>What one open page depends on. The tab carries it in a token, so no instance has to remember the tab.</summary>
/// <param name="Position">Where the log stood when the page was last known to be fresh.</param>
/// <param name="Keys">Keys of the log.</param>
/// <param name="Expires">When the page is refreshed in any case, and its guards so run again.</param>
internal sealed record Subscription(LogPosition Position, string[] Keys, DateTimeOffset Expires)
{
    public const int MostKeyLetters = 6000;

    private const string AnyTagOrPath = "*";

    /// <summary>Keys that would not fit into a token are widened: rows to their tables, and then tags to any tag.</summary>
    public static string[] Fit(IEnumerable<string> keys)
    {
        Func<string, string>[] widenings =
        [
            key => key,
            key => DataKeys.IsData(key) ? DataKeys.WholeTableOf(key) : key,
            key => DataKeys.IsData(key) ? key : AnyTagOrPath,
            key => DataKeys.IsData(key) ? DataKeys.AnythingIn(DataKeys.EveryTable) : key,
        ];
        string[] fitting = [.. keys];
        foreach (var widen in widenings)
        {
            fitting = [.. fitting.Select(widen).Distinct()];
            if (fitting.Sum(key => Encoding.UTF8.GetByteCount(key) + 2) <= MostKeyLetters)
            {
                break;
            }
        }

        return fitting;
    }

    public bool HasChangedIn(InvalidationLog log)
    {
        if (log.CauseSince(Position, Keys) is not null)
        {
            return true;
        }

        var hasAnyTable = Keys.Contains(DataKeys.AnythingIn(DataKeys.EveryTable));
        return (hasAnyTable && log.Sequence > Position.Sequence)
            || (log.LatestByHand > Position.Sequence && Keys.Contains(AnyTagOrPath));
    }

    /// <summary>For one that has not changed in that log. It then no longer needs the entries that the log may drop.</summary>
    public Subscription AdvancedTo(InvalidationLog log) =>
        log.Sequence > Position.Sequence ? this with { Position = log.Position } : this;
}
