using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace Fermata.Freshness;

/// <summary>A point in the invalidation log. A log that is made anew has another epoch.</summary>
internal sealed record LogPosition(string Epoch, long Sequence)
{
    /// <summary>For a shell made while the log could not be read. It is stale as soon as the log can be.</summary>
    public static LogPosition Unknown { get; } = new("", 0);
}

/// <summary>The last sequence number at which each tag, path, table and row was invalidated.</summary>
/// <param name="Version">Of the format.</param>
/// <param name="Epoch">Random, and fixed for the life of the log.</param>
/// <param name="Sequence">The latest number given out.</param>
/// <param name="Floor">The highest number among entries that were dropped for room. Any shell from before it is stale.</param>
/// <param name="Entries">By <see cref="InvalidationKeys"/> and <see cref="DataKeys"/>.</param>
internal sealed record InvalidationLog(
    int Version,
    string Epoch,
    long Sequence,
    long Floor,
    Dictionary<string, long> Entries
)
{
    public const int CurrentVersion = 1;
    public const int MaxEntries = 2000;
    public const int MaxUnsettledRows = 1800;

    private const int MaxRows = 1000;
    private const int MaxUnsettledEntries = 10_000;

    private ILookup<string, string>? _watchedByTable;

    [JsonIgnore]
    public LogPosition Position { get; } = new(Epoch, Sequence);

    /// <summary>The sequence number of the latest tag or path.</summary>
    [JsonIgnore]
    public long LatestByHand { get; } = LatestByHandIn(Entries);

    public static InvalidationLog Create() => new(CurrentVersion, Guid.NewGuid().ToString("N"), 0, 0, []);

    /// <summary>Null when the bytes are no log.</summary>
    public static InvalidationLog? Parse(ReadOnlySpan<byte> json)
    {
        try
        {
            return
                JsonSerializer.Deserialize(json, LogJson.Default.InvalidationLog)
                    is { Version: CurrentVersion, Epoch.Length: > 0, Entries: not null } log
                ? log
                : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    /// <summary>Whole JSON with none of a log's members is no damaged log, but a file of the app's own.</summary>
    public static bool IsSomethingElse(ReadOnlySpan<byte> json)
    {
        try
        {
            return JsonNode.Parse(
                json.StartsWith(Encoding.UTF8.Preamble) ? json[Encoding.UTF8.Preamble.Length..] : json
            ) switch
            {
                JsonObject members => members.Count > 0
                    && !members.Any(member => member.Key is "version" or "epoch" or "sequence"),
                JsonArray items => items.Count > 0,
                _ => false,
            };
        }
        catch (JsonException)
        {
            return false;
        }
    }

    public byte[] ToBytes() => JsonSerializer.SerializeToUtf8Bytes(this, LogJson.Default.InvalidationLog);

    /// <summary>Since when writes to the table are published, or 0 if they are not.</summary>
    public long WatchOf(string table) => Entries.GetValueOrDefault(DataKeys.Watch(table));

    /// <summary>The columns and keys of a table by which shells have read it.</summary>
    public IEnumerable<string> WatchedIn(string table)
    {
        _watchedByTable ??= Entries
            .Keys.Where(DataKeys.IsWatch)
            .Select(DataKeys.NameIn)
            .Where(name => name.Contains('.', StringComparison.Ordinal))
            .ToLookup(DataKeys.TableOf);
        return _watchedByTable[table];
    }

    /// <summary>Whether a row that was loaded at that position may have got another value in the column since.</summary>
    public bool MayHaveMoved(string column, LogPosition loaded) =>
        CauseSince(loaded, [DataKeys.UnknownRowsOf(DataKeys.EveryTable)]) is not null
        || Math.Max(Entries.GetValueOrDefault(DataKeys.Moved(column)), ValueKeys.Untold(column, Entries))
            > loaded.Sequence;

    /// <summary>The first of the keys that was invalidated after that position, or what else makes it too old. Null if nothing does.</summary>
    public string? CauseSince(LogPosition seen, string[] keys)
    {
        if (seen.Epoch != Epoch)
        {
            return "epoch";
        }

        if (seen.Sequence >= Sequence)
        {
            return null;
        }

        if (seen.Sequence < Floor)
        {
            return "floor";
        }

        foreach (var key in keys)
        {
            if (ValueKeys.LatestFor(key, Entries) > seen.Sequence)
            {
                return key;
            }
        }

        return null;
    }

    /// <param name="keys">They get the next sequence number.</param>
    /// <param name="maxEntries">Past so many, the oldest go.</param>
    /// <param name="settled">The number that every instance has seen by now. Later entries stay, or all its shells would go stale.</param>
    public InvalidationLog With(IEnumerable<string> keys, int maxEntries = MaxEntries, long settled = long.MaxValue)
    {
        var entries = new Dictionary<string, long>(Entries);
        foreach (var key in keys)
        {
            KeepUntold(key, entries);
            entries[key] = Sequence + 1;
        }

        FoldOldRows(entries, settled);
        var floor = Math.Max(Floor, DropOldest(entries, maxEntries, settled));
        return new(Version, Epoch, Sequence + 1, floor, entries);
    }

    /// <summary>A write that tells of a column would hide that the one before it did not.</summary>
    private void KeepUntold(string key, Dictionary<string, long> entries)
    {
        if (!DataKeys.IsOfColumn(key) || key.Contains('#', StringComparison.Ordinal))
        {
            return;
        }

        var column = DataKeys.NameIn(key);
        var untold = ValueKeys.Untold(column, Entries);
        foreach (var wide in (string[])[DataKeys.UnknownRowsOf(column), DataKeys.Moved(column)])
        {
            if (untold > entries.GetValueOrDefault(wide))
            {
                entries[wide] = untold;
            }
        }
    }

    private static long LatestByHandIn(Dictionary<string, long>? entries)
    {
        var latest = 0L;
        foreach (var (key, sequence) in entries ?? [])
        {
            latest = sequence > latest && DataKeys.IsByHand(key) ? sequence : latest;
        }

        return latest;
    }

    /// <summary>Unlike the floor, this tells nothing against the shells of other tables.</summary>
    private static void FoldOldRows(Dictionary<string, long> entries, long settled)
    {
        var rows = entries.Where(entry => DataKeys.IsRow(entry.Key)).OrderBy(row => row.Value).ToList();
        var left = rows.Count;
        foreach (var (key, sequence) in rows)
        {
            if (left <= (sequence > settled ? MaxUnsettledRows : MaxRows))
            {
                break;
            }

            left--;
            entries.Remove(key);
            var wide = DataKeys.Widened(key);
            entries[wide] = Math.Max(entries.GetValueOrDefault(wide), sequence);
        }
    }

    /// <summary>Gives the highest number dropped.</summary>
    private static long DropOldest(Dictionary<string, long> entries, int maxEntries, long settled)
    {
        if (entries.Count <= maxEntries)
        {
            return 0;
        }

        var highest = 0L;
        var oldestFirst = entries.Where(entry => !DataKeys.IsWatch(entry.Key)).OrderBy(entry => entry.Value).ToList();
        foreach (var (key, sequence) in oldestFirst)
        {
            if (entries.Count <= (sequence > settled ? MaxUnsettledEntries : maxEntries))
            {
                break;
            }

            entries.Remove(key);
            highest = sequence;
        }

        return highest;
    }
}

/// <summary>Generated, because reflection would slow a cold start.</summary>
[JsonSourceGenerationOptions(JsonSerializerDefaults.Web, RespectNullableAnnotations = true)]
[JsonSerializable(typeof(InvalidationLog))]
internal sealed partial class LogJson : JsonSerializerContext;
