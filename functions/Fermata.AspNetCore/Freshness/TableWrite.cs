namespace Fermata.Freshness;

/// <summary>What is known of writes to one table. As it starts, nothing is: any row may have changed in any way.</summary>
internal sealed class TableWrite
{
    /// <summary>The columns of the primary key, as the writer's model has it.</summary>
    public string Key { get; init; } = "";

    /// <summary>Null if they are not known.</summary>
    public HashSet<string>? Rows { get; set; }

    /// <summary>By column, the hashes of all values that the rows had or have now. A column that is not here may have any.</summary>
    public Dictionary<string, HashSet<string>> Values { get; init; } = [];

    /// <summary>The columns in which no row has got another value.</summary>
    public HashSet<string> Unmoved { get; init; } = [];

    /// <summary>Where the log stood when the old values were loaded. Null if none comes from a query.</summary>
    public LogPosition? Loaded { get; set; }

    public TableWrite Copy() =>
        new()
        {
            Key = Key,
            Rows = Rows is null ? null : [.. Rows],
            Values = Values.ToDictionary(column => column.Key, column => column.Value.ToHashSet()),
            Unmoved = [.. Unmoved],
            Loaded = Loaded,
        };

    /// <summary>Keeps what is known of both. More rows or values than <paramref name="most"/> are not known.</summary>
    public void Add(TableWrite other, int most)
    {
        Rows = Key == other.Key ? Union(Rows, other.Rows, most) : null;
        Unmoved.IntersectWith(other.Unmoved);
        foreach (var (column, values) in Values)
        {
            if (Union(values, other.Values.GetValueOrDefault(column), most) is null)
            {
                Values.Remove(column);
            }
        }

        if (other.Loaded is { } loaded && (Loaded is null || loaded.Sequence < Loaded.Sequence))
        {
            Loaded = loaded;
        }
    }

    public IEnumerable<string> KeysIn(InvalidationLog? log, string table)
    {
        var watched = log?.WatchedIn(table) ?? [];
        var isReadByOtherKey = watched.Any(name => DataKeys.IsKey(name) && name != DataKeys.Key(table, Key));
        var ofColumns = watched
            .Where(name => !DataKeys.IsKey(name))
            .SelectMany(column => KeysOf(column, column[(table.Length + 1)..], log!));
        return [.. KeysFor(table, isReadByOtherKey ? null : Rows), .. ofColumns];
    }

    private static HashSet<string>? Union(HashSet<string>? own, HashSet<string>? other, int most)
    {
        if (own is null || other is null)
        {
            return null;
        }

        own.UnionWith(other);
        return own.Count > most ? null : own;
    }

    private static IEnumerable<string> KeysFor(string table, HashSet<string>? rows) =>
        [
            DataKeys.AnythingIn(table),
            .. rows?.Select(row => DataKeys.Row(table, row)) ?? [DataKeys.UnknownRowsOf(table)],
        ];

    private IEnumerable<string> KeysOf(string column, string name, InvalidationLog log)
    {
        // Another writer may have moved a row after it was loaded here, to a value that nobody here knows.
        var isInDoubt = Loaded is not null && log.MayHaveMoved(column, Loaded);
        var keys = KeysFor(column, isInDoubt ? null : Values.GetValueOrDefault(name));
        return Unmoved.Contains(name) ? keys : keys.Append(DataKeys.Moved(column));
    }
}
