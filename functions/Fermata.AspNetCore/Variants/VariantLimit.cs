using System.Collections.Concurrent;
using Fermata.Bundles;
using Fermata.Configuration;

namespace Fermata.Variants;

/// <summary>Bounds the variants that get shells: a value may come from a header, and so be whatever a visitor invents.</summary>
internal sealed partial class VariantLimit(
    FermataOptions options,
    [EngineClock] TimeProvider time,
    ILogger<VariantLimit> logger
)
{
    private const int LongestValue = 256;

    // After so long without a request, a variant gives its place up.
    private static readonly TimeSpan Idle = TimeSpan.FromHours(1);
    private static readonly TimeSpan BetweenSweeps = TimeSpan.FromMinutes(1);

    private readonly Lock _lock = new();
    private readonly ConcurrentDictionary<string, Use> _admitted = new();
    private long? _lastSweep;
    private bool _hasToldOfLength;

    public bool Admits(Variant variant)
    {
        if (variant.Key.Length == 0)
        {
            return true;
        }

        if (_admitted.TryGetValue(variant.Key, out var use))
        {
            use.Last = time.GetTimestamp();
            return true;
        }

        lock (_lock)
        {
            return IsShort(variant) && TryAdd(variant);
        }
    }

    private bool IsShort(Variant variant)
    {
        var name = Array.Find(variant.Values, value => value.Value.Length > LongestValue).Key;
        if (name is not null && !_hasToldOfLength)
        {
            _hasToldOfLength = true;
            LogTooLong(name, LongestValue);
        }

        return name is null;
    }

    private bool TryAdd(Variant variant)
    {
        if (_admitted.Count >= options.MaxVariants)
        {
            Sweep();
        }

        if (_admitted.Count < options.MaxVariants)
        {
            _admitted[variant.Key] = new() { Last = time.GetTimestamp() };
        }

        return _admitted.ContainsKey(variant.Key);
    }

    private void Sweep()
    {
        if (_lastSweep is { } last && time.GetElapsedTime(last) < BetweenSweeps)
        {
            return;
        }

        _lastSweep = time.GetTimestamp();
        foreach (var (key, _) in _admitted.Where(entry => time.GetElapsedTime(entry.Value.Last) > Idle))
        {
            _admitted.TryRemove(key, out _);
        }

        if (_admitted.Count >= options.MaxVariants)
        {
            LogTooMany(options.MaxVariants);
        }
    }

    [LoggerMessage(
        360,
        LogLevel.Warning,
        "This instance has met Fermata:MaxVariants ({Limit}) variants within an hour. Pages of further ones are served, but their shells are not kept. Have VaryBy give null for values that mean nothing."
    )]
    private partial void LogTooMany(int limit);

    [LoggerMessage(
        361,
        LogLevel.Warning,
        "A value of the variant {Name} has more than {Limit} characters. Such pages are served, but their shells are not kept."
    )]
    private partial void LogTooLong(string name, int limit);

    private sealed class Use
    {
        public long Last { get; set; }
    }
}
