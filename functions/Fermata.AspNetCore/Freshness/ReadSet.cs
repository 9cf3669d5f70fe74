namespace Fermata.Freshness;

/// <summary>What was read of a database. A table with too many rows or conditions counts whole.</summary>
internal sealed class ReadSet
{
    public const int MostRows = 300;

    // The keys of each table. Null stands for all of it.
    private readonly Dictionary<string, HashSet<string>?> _tables = [];

    /// <summary>The tables, columns and primary keys whose writes must be published.</summary>
    public HashSet<string> Watched { get; } = [];

    /// <param name="table">In lower case, or <see cref="DataKeys.EveryTable"/>.</param>
    public void AddTable(string table) => Add(table, null);

    public void AddRows(string table, string keyColumns, IEnumerable<string> rows)
    {
        Watched.Add(DataKeys.Key(table, keyColumns));
        Add(table, rows.Select(row => DataKeys.Row(table, row)).Prepend(DataKeys.UnknownRowsOf(table)));
    }

    /// <summary>The rows that have one of its values in each of those columns.</summary>
    public void AddValues(string table, Dictionary<string, HashSet<string>> hashesByColumn)
    {
        var hasNoRow = false;
        foreach (var (column, hashes) in hashesByColumn)
        {
            Watched.Add(DataKeys.Column(table, column));
            hasNoRow |= hashes.Count == 0;
        }
        Add(table, hasNoRow ? [] : [ValueKeys.Of(table, hashesByColumn)]);
    }

    public void Add(ReadSet other)
    {
        Watched.UnionWith(other.Watched);
        foreach (var (table, keys) in other._tables)
        {
            Add(table, keys);
        }
    }

    /// <summary>The keys whose invalidation may change what it gives.</summary>
    public IEnumerable<string> Keys() =>
        _tables
            .SelectMany(table => table.Value ?? [DataKeys.AnythingIn(table.Key)])
            .Append(DataKeys.UnknownRowsOf(DataKeys.EveryTable));

    private void Add(string table, IEnumerable<string>? keys)
    {
        Watched.Add(table);
        if (!_tables.TryGetValue(table, out var known))
        {
            known = _tables[table] = [];
        }

        known?.UnionWith(keys ?? []);

        // One more, for the key of its unknown rows.
        if (keys is null || known?.Count > MostRows + 1)
        {
            _tables[table] = null;
        }
    }
}
