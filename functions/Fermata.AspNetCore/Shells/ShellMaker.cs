using Fermata.Bundles;
using Fermata.Configuration;
using Fermata.Freshness;
using Fermata.Protocol;
using Fermata.Storage;

namespace Fermata.Shells;

/// <summary>Makes a new shell and keeps it. Of all the instances that want the same, one renders it.</summary>
internal sealed class ShellMaker(
    ShellCache cache,
    ShellStore store,
    ShellRenderer renderer,
    ShellRoom room,
    StoringQuota quota,
    Invalidations invalidations,
    BlobLeases leases,
    FermataOptions options,
    [EngineClock] TimeProvider time
) : IHostedService
{
    private static readonly ShellResult Busy = new(null, Refusal.Busy, CacheResult.Miss);

    // A lease outlasts the storing of its shell by this much. So whoever both looks for the shell and takes the lease within
    // that time cannot have missed the shell, and may do the two side by side.
    private static readonly TimeSpan Handover = TimeSpan.FromMilliseconds(60);

    private static readonly TimeSpan LongestWaitAtExit = TimeSpan.FromSeconds(1);

    private readonly Lock _storing = new();
    private readonly List<Task> _finishing = [];

    public Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    /// <summary>Lets the shells that have just been sent reach storage.</summary>
    public async Task StopAsync(CancellationToken cancellationToken)
    {
        Task finished;
        lock (_storing)
        {
            finished = Task.WhenAll(_finishing);
        }

        await finished
            .WaitAsync(LongestWaitAtExit, time, cancellationToken)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    /// <summary>A shell for one request, which neither memory nor storage gets.</summary>
    public async Task<ShellResult> MakeUnkeptAsync(PageAddress page, CancellationToken cancellation)
    {
        using var place = await EnterAsync(page, cancellation);
        return place is null
            ? Busy
            : await renderer.RenderAsync(page, invalidations.Current?.Position ?? LogPosition.Unknown);
    }

    /// <summary>While a page's data keeps changing, each instance renders it for itself.</summary>
    public async Task<ShellResult> MakeFleetingAsync(PageAddress page)
    {
        using var place = await EnterAsync(page, CancellationToken.None);
        var result = place is null ? Busy : await RenderAsync(page, isFleeting: true);
        if (result.Interrupt is not null)
        {
            // Or it could come back as the last good shell.
            _ = store.DeleteAsync(page);
        }

        return result;
    }

    /// <param name="page">The page to make.</param>
    /// <param name="isKnown">Whether it has had a shell before.</param>
    /// <param name="consider">Gets what storage has once it is this instance's turn, and says whether that will do.</param>
    public async Task<ShellResult> MakeAsync(PageAddress page, bool isKnown, Func<Shell?, bool> consider)
    {
        using var place = await EnterAsync(page, CancellationToken.None);
        if (place is null)
        {
            return Busy;
        }

        // What will not be stored is of no use to another instance.
        var isUnstored = !isKnown && !page.IsListed && quota.IsUsedUp(page.Route);
        var started = time.GetTimestamp();
        var looking = store.LoadAsync(page);
        var lease = isUnstored ? null : await leases.AcquireAsync(store.NameOf(page), options.RenderTimeout);
        var storing = Task.CompletedTask;
        try
        {
            var stored = await looking;
            if (!isUnstored && time.GetElapsedTime(started) >= Handover && !consider(stored))
            {
                stored = await store.LoadAsync(page);
            }

            if (consider(stored))
            {
                return new(cache.Keep(page, CachedShell.FromStorage(stored!)).Shell, null, CacheResult.Hit);
            }

            var result = await RenderAsync(page, isFleeting: false, made =>
                storing = StoreAsync(page, made, isReplacing: stored is not null)
            );
            if (result.Interrupt is not null && stored is not null)
            {
                storing = store.DeleteAsync(page);
            }

            return result;
        }
        finally
        {
            // No visitor waits for these.
            var finishing = ReleaseAfterAsync(storing, lease);
            lock (_storing)
            {
                _finishing.RemoveAll(task => task.IsCompleted);
                _finishing.Add(finishing);
            }
        }
    }

    /// <summary>Gives whether it is in storage. Only a new blob for a path that a visitor has thought of counts against the quota.</summary>
    public Task<bool> StoreAsync(PageAddress page, CachedShell cached, bool isReplacing = false)
    {
        lock (_storing)
        {
            var canStore = cached.NeedsStoring && store.Available && cached.Shell.Facts.Seen != LogPosition.Unknown;
            if (canStore && (isReplacing || cached.State.IsFleeting || page.IsListed || quota.TryTake(page.Route)))
            {
                using (ExecutionContext.SuppressFlow())
                {
                    cached.Storing = Task.Run(() => store.TrySaveAsync(page, cached.Shell));
                }
            }

            return cached.Storing ?? Task.FromResult(false);
        }
    }

    private async Task ReleaseAfterAsync(Task storing, IAsyncDisposable? lease)
    {
        await using (lease)
        {
            await storing;
            await Task.Delay(Handover, time);
        }
    }

    private ValueTask<IDisposable?> EnterAsync(PageAddress page, CancellationToken cancellation) =>
        room.EnterAsync(new(Work.Prerender, page.Route.Route), cancellation);

    private async Task<ShellResult> RenderAsync(PageAddress page, bool isFleeting, Action<CachedShell>? onMade = null)
    {
        // Before the render, so that an invalidation during it counts against this shell.
        var seen = await invalidations.PositionAsync();
        var result = await renderer.RenderAsync(page, seen);
        if (result.Shell is { } shell)
        {
            var made = new CachedShell(new(shell, time.GetUtcNow(), isFleeting));
            onMade?.Invoke(made);
            cache.Keep(page, made);
        }
        else if (result.Interrupt is { } interrupt)
        {
            cache.KeepInterrupt(page, interrupt);
        }

        return result;
    }
}
