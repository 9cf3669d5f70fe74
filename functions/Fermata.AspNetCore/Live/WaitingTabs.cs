using Fermata.Configuration;
using Fermata.Freshness;

namespace Fermata.Live;

/// <summary>The tabs whose questions this instance holds. They share a quarter of its memory.</summary>
internal sealed class WaitingTabs
{
    private const int BytesOfARequest = 48 * 1024;

    private readonly Lock _lock = new();
    private readonly HashSet<Tab> _tabs = [];
    private readonly Invalidations _invalidations;
    private long _room;
    private bool _isCheckQueued;

    public WaitingTabs(Invalidations invalidations, FermataOptions options)
    {
        _invalidations = invalidations;
        _room = ((long)options.InstanceMegabytes << 20) / 4;
        invalidations.Changed += _ => QueueCheck();
    }

    /// <summary>Null if there is no room for it.</summary>
    public Tab? TryAdd(Subscription subscription)
    {
        var tab = new Tab(this, subscription, BytesOfARequest + subscription.Keys.Sum(key => 32 + (2 * key.Length)));
        lock (_lock)
        {
            if (tab.Bytes > _room)
            {
                return null;
            }

            _room -= tab.Bytes;
            _tabs.Add(tab);
        }

        // The log may have changed since the caller looked.
        Check([tab]);
        return tab;
    }

    private void Remove(Tab tab)
    {
        lock (_lock)
        {
            _room += _tabs.Remove(tab) ? tab.Bytes : 0;
        }
    }

    /// <summary>Not on the thread that has changed the log, which may be a writer's.</summary>
    private void QueueCheck()
    {
        if (!Interlocked.Exchange(ref _isCheckQueued, true))
        {
            ThreadPool.UnsafeQueueUserWorkItem(tabs => tabs.CheckAll(), this, preferLocal: false);
        }
    }

    private void CheckAll()
    {
        Volatile.Write(ref _isCheckQueued, false);
        Tab[] tabs;
        lock (_lock)
        {
            tabs = [.. _tabs];
        }

        Check(tabs);
    }

    private void Check(Tab[] tabs)
    {
        if (_invalidations.Current is not { } log)
        {
            return;
        }

        var changed = Array.FindAll(tabs, tab => !tab.TryAdvance(log));
        Array.ForEach(changed, tab => tab.Changed.TrySetResult(changed.Length));
    }

    internal sealed class Tab(WaitingTabs room, Subscription subscription, int bytes) : IDisposable
    {
        public Subscription Subscription { get; private set; } = subscription;

        public int Bytes => bytes;

        /// <summary>Gives how many tabs the same change concerns.</summary>
        public TaskCompletionSource<int> Changed { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public bool TryAdvance(InvalidationLog log)
        {
            var known = Subscription;
            if (known.HasChangedIn(log))
            {
                return false;
            }

            Subscription = known.AdvancedTo(log);
            return true;
        }

        public void Dispose() => room.Remove(this);
    }
}
