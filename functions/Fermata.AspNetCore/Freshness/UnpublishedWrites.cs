using System.Collections.Concurrent;

namespace Fermata.Freshness;

/// <summary>This instance's writes that are not in the log yet. It knows them at once, whatever storage does.</summary>
internal sealed class UnpublishedWrites
{
    public const string Cause = "db:unpublished";

    private const int MostKeys = 5000;

    // Like the log's entries, but with times.
    private readonly ConcurrentDictionary<string, long> _ticks = new();
    private int _count;

    /// <summary>Takes one caller at a time, as does <see cref="Forget"/>.</summary>
    public void Add(IEnumerable<string> keys, DateTimeOffset now)
    {
        foreach (var key in keys)
        {
            _count += _ticks.ContainsKey(key) ? 0 : 1;
            _ticks[key] = now.UtcTicks;
        }

        if (_count > MostKeys)
        {
            // Every shell that has read anything has this key.
            _ticks[DataKeys.UnknownRowsOf(DataKeys.EveryTable)] = now.UtcTicks;
            Forget(now.AddTicks(-1));
        }
    }

    /// <summary>Those up to that time.</summary>
    public void Forget(DateTimeOffset time)
    {
        foreach (var entry in _ticks.Where(entry => entry.Value <= time.UtcTicks))
        {
            _ticks.TryRemove(entry);
        }

        _count = _ticks.Count;
    }

    public bool Outdate(string[] keys, DateTimeOffset made) =>
        Volatile.Read(ref _count) > 0 && Array.Exists(keys, key => ValueKeys.LatestFor(key, _ticks) >= made.UtcTicks);
}
