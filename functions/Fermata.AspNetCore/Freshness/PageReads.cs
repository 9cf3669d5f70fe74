namespace Fermata.Freshness;

/// <summary>What the calls of one shell, or of one render of a live page, have read from a database.</summary>
internal sealed class PageReads
{
    private readonly Lock _lock = new();
    private ReadSet? _rows;
    private readonly Dictionary<string, long> _watches = [];

    /// <summary>Those of the render that the current code runs for. A pooled context could not reach a scoped service.</summary>
    public static AsyncLocal<PageReads?> Current { get; } = new();

    /// <param name="watched">What is about to be read.</param>
    /// <param name="log">As it stands before that.</param>
    public void Watch(IEnumerable<string> watched, InvalidationLog? log)
    {
        lock (_lock)
        {
            foreach (var name in watched)
            {
                _watches.TryAdd(name, log?.WatchOf(name) ?? 0);
            }
        }
    }

    public bool IsWatching(HashSet<string> watched)
    {
        lock (_lock)
        {
            return watched.All(_watches.ContainsKey);
        }
    }

    /// <summary>With an empty set, the shell gets only the age limit of one that has read a database.</summary>
    public void Add(ReadSet rows)
    {
        lock (_lock)
        {
            (_rows ??= new()).Add(rows);
        }
    }

    /// <summary>Null if it has read nothing.</summary>
    public DataDependencies? ToDependencies()
    {
        lock (_lock)
        {
            return _rows is null ? null : new([.. _rows.Keys()], new(_watches));
        }
    }
}

/// <param name="Keys">By <see cref="DataKeys"/>.</param>
/// <param name="Watches">By table or column, the number of its watch when it was read. Under any other, a write may have gone unpublished.</param>
internal sealed record DataDependencies(string[] Keys, Dictionary<string, long> Watches);
