using Fermata.Freshness;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.ChangeTracking;
using Microsoft.EntityFrameworkCore.Infrastructure;

namespace Fermata.EntityFrameworkCore;

/// <summary>
/// The entities of one context whose original values are the database's, because a query has loaded them. Those of a stub that was
/// attached are only what the app has made up.
/// </summary>
internal sealed class LoadedRows : IResettableService
{
    // Nothing tells when a context is cleared, and one that imports much must not be kept from letting go.
    private const int Most = 10_000;

    private HashSet<object>? _entities;
    private ChangeTracker? _tracker;

    /// <summary>Where the log stood before the first of them was loaded.</summary>
    public LogPosition Position { get; private set; } = LogPosition.Unknown;

    public bool Contains(object entity) => _entities?.Contains(entity) == true;

    /// <summary>To be called before each query.</summary>
    public void Listen(DbContext context)
    {
        if (_tracker is not null)
        {
            return;
        }

        Position = TrackingExtension.TrackerOf(context).Log?.Position ?? LogPosition.Unknown;
        _tracker = context.ChangeTracker;
        _tracker.Tracked += OnTracked;
        _tracker.StateChanged += OnStateChanged;
    }

    public void ResetState()
    {
        _tracker?.Tracked -= OnTracked;
        _tracker?.StateChanged -= OnStateChanged;
        _tracker = null;
        _entities = null;
    }

    public Task ResetStateAsync(CancellationToken cancellationToken = default)
    {
        ResetState();
        return Task.CompletedTask;
    }

    private void OnTracked(object? sender, EntityTrackedEventArgs tracked)
    {
        if (!tracked.FromQuery)
        {
            _entities?.Remove(tracked.Entry.Entity);
            return;
        }

        if (_entities is null or { Count: >= Most })
        {
            _entities = new(ReferenceEqualityComparer.Instance);
        }

        _entities.Add(tracked.Entry.Entity);
    }

    /// <summary>Its values then pass for the original ones, though a save may yet be rolled back.</summary>
    private void OnStateChanged(object? sender, EntityStateChangedEventArgs change)
    {
        if (change.NewState is EntityState.Unchanged or EntityState.Detached)
        {
            _entities?.Remove(change.Entry.Entity);
        }
    }
}
