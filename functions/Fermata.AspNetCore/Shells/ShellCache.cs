using System.Collections.Concurrent;
using System.Diagnostics;
using Fermata.Bundles;
using Fermata.Configuration;
using Fermata.Freshness;
using Microsoft.Extensions.Caching.Memory;

namespace Fermata.Shells;

/// <summary>What this instance remembers of pages, bounded in bytes. The shells that were used longest ago make room.</summary>
internal sealed partial class ShellCache : IDisposable
{
    private const int InterruptBytes = 2 * 1024 * 1024;

    private static readonly TimeSpan InterruptLifetime = TimeSpan.FromSeconds(5);

    // Not a MemoryCache, which refuses an entry that does not fit, and makes no room while it is under 95% full.
    private readonly ConcurrentDictionary<string, CachedShell> _shells = new();
    private readonly Lock _lock = new();
    private readonly long _capacity;
    private readonly ILogger _logger;
    private readonly HashSet<string> _routesTooLarge = [];

    // Apart, so that a flood of pages that do not exist cannot push out those that do.
    private readonly MemoryCache _interrupts = new(new MemoryCacheOptions { SizeLimit = InterruptBytes });

    public ShellCache(Invalidations invalidations, FermataOptions options, ILogger<ShellCache> logger)
    {
        _capacity = (long)options.ShellCacheMegabytes << 20;
        _logger = logger;
        invalidations.Changed += Advance;
    }

    public int Count => _shells.Count;

    public long Bytes { get; private set; }

    public CachedShell? Find(PageAddress page)
    {
        var cached = _shells.GetValueOrDefault(page.Key);
        cached?.LastUsed = Stopwatch.GetTimestamp();
        return cached;
    }

    public CachedShell Keep(PageAddress page, CachedShell cached)
    {
        // A cache in front gets another document, which is kept beside the shell.
        var html = cached.Shell.Html;
        cached.Bytes = cached.Shell.Bytes + (page.Route.Cdn == 0 ? 0 : html.Plain.Length + html.Gzip.Length);
        cached.LastUsed = Stopwatch.GetTimestamp();
        lock (_lock)
        {
            Remove(page.Key);
            if (cached.Bytes <= _capacity)
            {
                MakeRoom(cached.Bytes);
                _shells[page.Key] = cached;
                Bytes += cached.Bytes;
            }
            else if (_routesTooLarge.Add(page.Route.Route))
            {
                LogTooLarge(page.Path, cached.Bytes, _capacity >> 20);
            }
        }

        return cached;
    }

    /// <summary>One of the last seconds.</summary>
    public Interrupt? FindInterrupt(PageAddress page) => _interrupts.Get<Interrupt>(page.Key);

    public void KeepInterrupt(PageAddress page, Interrupt interrupt)
    {
        lock (_lock)
        {
            Remove(page.Key);
        }

        var text =
            page.Key.Length
            + (interrupt.Refusal.Location?.Length ?? 0)
            + (interrupt.Data?.Keys.Sum(key => key.Length) ?? 0);
        var size = 512 + (2 * text);
        _interrupts.Set(
            page.Key,
            interrupt,
            new MemoryCacheEntryOptions { Size = size, AbsoluteExpirationRelativeToNow = InterruptLifetime }
        );
    }

    public void Dispose() => _interrupts.Dispose();

    private void Advance(InvalidationLog log)
    {
        foreach (var (_, cached) in _shells)
        {
            cached.Change(state => state.AfterPoll(log));
        }
    }

    private void MakeRoom(long needed)
    {
        if (Bytes + needed <= _capacity)
        {
            return;
        }

        // A twentieth more than is needed, so that not every new shell has to sort them all.
        foreach (var (key, _) in _shells.ToArray().OrderBy(entry => entry.Value.LastUsed))
        {
            Remove(key);
            if (Bytes + needed <= _capacity - (_capacity / 20))
            {
                return;
            }
        }
    }

    private void Remove(string key) => Bytes -= _shells.TryRemove(key, out var gone) ? gone.Bytes : 0;

    [LoggerMessage(
        350,
        LogLevel.Warning,
        "The shell of {Path} takes {Bytes} bytes, more than all of Fermata:ShellCacheMegabytes ({Limit}), so each request has to load it again."
    )]
    private partial void LogTooLarge(string path, long bytes, long limit);
}
