namespace Fermata.Freshness;

/// <summary>Writes to a database, by table.</summary>
internal sealed class WriteSet(int mostRowsOfATable = ReadSet.MostRows)
{
    private readonly Dictionary<string, TableWrite> _tables = [];

    public IReadOnlyCollection<string> Tables => _tables.Keys;

    public bool IsEmpty => _tables.Count == 0;

    /// <param name="table">In lower case, or <see cref="DataKeys.EveryTable"/>.</param>
    /// <param name="write">It is not kept, and so not changed later.</param>
    public void Add(string table, TableWrite write)
    {
        if (_tables.TryGetValue(table, out var known))
        {
            known.Add(write, mostRowsOfATable);
            return;
        }

        _tables[table] = write.Copy();
    }

    public void Add(WriteSet other)
    {
        foreach (var (table, write) in other._tables)
        {
            Add(table, write);
        }
    }

    /// <summary>The keys that they invalidate, of those that any shell can have.</summary>
    public IEnumerable<string> KeysOfWriting(InvalidationLog log)
    {
        if (!IsEmpty && log.WatchOf(DataKeys.EveryTable) > 0)
        {
            yield return DataKeys.AnythingIn(DataKeys.EveryTable);
        }

        foreach (var (table, write) in _tables)
        {
            var isWatched =
                table == DataKeys.EveryTable ? log.Entries.Keys.Any(DataKeys.IsWatch) : log.WatchOf(table) > 0;
            foreach (var key in isWatched ? write.KeysIn(log, table) : [])
            {
                yield return key;
            }
        }
    }

    /// <summary>For when storage is down, and shells are made that the log has no watches for.</summary>
    public IEnumerable<string> AllKeys(InvalidationLog? log) =>
        _tables
            .SelectMany(table => table.Value.KeysIn(log, table.Key))
            .Append(DataKeys.AnythingIn(DataKeys.EveryTable));
}
