using Fermata.Bundles;
using Fermata.Hosting;
using Fermata.Pool;
using Microsoft.Extensions.Caching.Memory;

namespace Fermata.Shells;

/// <summary>What this instance remembers of pages, bounded in bytes.</summary>
internal sealed class ShellCache(FermataOptions options) : IDisposable
{
    private const int InterruptBytes = 2 * 1024 * 1024;

    private static readonly TimeSpan InterruptLifetime = TimeSpan.FromSeconds(5);

    private readonly MemoryCache _shells = new(
        new MemoryCacheOptions { SizeLimit = (long)options.ShellCacheMegabytes << 20, TrackStatistics = true }
    );

    // Apart, so that a flood of pages that do not exist cannot push out those that do.
    private readonly MemoryCache _interrupts = new(new MemoryCacheOptions { SizeLimit = InterruptBytes });

    public int Count => _shells.Count;

    public long Bytes => _shells.GetCurrentStatistics()?.CurrentEstimatedSize ?? 0;

    public CachedShell? Find(PageAddress page) => _shells.Get<CachedShell>(page.Key);

    public CachedShell Keep(PageAddress page, Shell shell, bool stored) =>
        _shells.Set(
            page.Key,
            new CachedShell(shell) { Stored = stored },
            new MemoryCacheEntryOptions { Size = shell.Bytes }
        );

    /// <summary>A notFound() or redirect() of the last seconds, unless anything at all has been invalidated since.</summary>
    public Refusal? FindInterrupt(PageAddress page, LogPosition now) =>
        _interrupts.TryGetValue(page.Key, out (Refusal Refusal, LogPosition Seen) entry) && entry.Seen == now
            ? entry.Refusal
            : null;

    public void KeepInterrupt(PageAddress page, Refusal refusal, LogPosition seen)
    {
        _shells.Remove(page.Key);
        var size = 512 + (2 * (page.Key.Length + (refusal.Location?.Length ?? 0)));
        _interrupts.Set(
            page.Key,
            (refusal, seen),
            new MemoryCacheEntryOptions { Size = size, AbsoluteExpirationRelativeToNow = InterruptLifetime }
        );
    }

    public void Dispose()
    {
        _shells.Dispose();
        _interrupts.Dispose();
    }
}
