using Fermata.Configuration;
using Fermata.Storage;

namespace Fermata.Freshness;

/// <summary>
/// Publishes committed writes in batches, for the tables that shells have read. A write to any other table is dropped only
/// when a later read of the log still shows no watch on it: a shell that reads the table after that sees the write.
/// </summary>
internal sealed partial class DataChanges : IHostedLifecycleService
{
    private static readonly TimeSpan BetweenWrites = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan BetweenWritesInMemory = TimeSpan.FromMilliseconds(20);

    // The Functions host kills a worker 5 s after asking it to stop. A program with no host has no deadline of its own.
    private static readonly TimeSpan ShortStop = TimeSpan.FromSeconds(4.5);

    private readonly Invalidations _invalidations;
    private readonly BlobStorage _storage;
    private readonly TimeProvider _time;
    private readonly ILogger _logger;
    private readonly Lock _lock = new();

    private readonly bool _hasShortStop;
    private WriteSet _waiting = NewBatch();
    private long _lastAdded;
    private TaskCompletionSource<bool>? _nextWrite;
    private Batch? _underWay;
    private bool _isWriting;
    private long? _stopBegan;
    private bool _hasGivenUp;

    public DataChanges(
        Invalidations invalidations,
        BlobStorage storage,
        [EngineClock] TimeProvider time,
        ILogger<DataChanges> logger,
        HostTraits? host = null
    )
    {
        _hasShortStop = host is not { ShutdownGrace: null };
        _invalidations = invalidations;
        _storage = storage;
        _time = time;
        _logger = logger;
        invalidations.Read += Reconsider;
    }

    public UnpublishedWrites Unpublished { get; } = new();

    /// <summary>Gives whether the first try has stored them. Null if no shell is known to depend on them. It never throws.</summary>
    public Task<bool>? Add(WriteSet written)
    {
        lock (_lock)
        {
            _waiting.Add(written);
            _lastAdded = _time.GetTimestamp();
            var log = _invalidations.Current;
            var isDown = log is null || (_storage.Exists && !_storage.Available);
            List<string> keys = [.. isDown ? written.AllKeys(log) : written.KeysOfWriting(log!)];
            Unpublished.Add(keys, _time.GetUtcNow());

            // With no keys, no watch that we know of concerns it. The next poll may bring one, so it waits for Reconsider.
            // A program that does not poll reads the log as it writes.
            if (keys.Count > 0 || !_invalidations.IsPolled)
            {
                return Schedule();
            }

            if (!_storage.Exists && _nextWrite is null)
            {
                _waiting = NewBatch();
            }

            return null;
        }
    }

    /// <summary>For the end of the program. It tries until all is stored or the time is up, and then logs what is lost.</summary>
    public async Task FlushAsync(CancellationToken deadline = default)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(deadline);
        if (_hasShortStop)
        {
            var used = _stopBegan is { } began ? _time.GetElapsedTime(began) : TimeSpan.Zero;
            limit.CancelAfter(used < ShortStop ? ShortStop - used : TimeSpan.Zero);
        }

        while (!_hasGivenUp && NextToFinish() is { } write)
        {
            await ((Task)write).WaitAsync(limit.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (limit.IsCancellationRequested && UnstoredTables() is { Length: > 0 } tables)
            {
                _hasGivenUp = true;
                LogLost(_logger, tables);
            }
        }
    }

    public Task StartingAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StartedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppingAsync(CancellationToken cancellationToken)
    {
        _stopBegan = _time.GetTimestamp();
        return Task.CompletedTask;
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    /// <summary>After the web server and all other services, which may save until then.</summary>
    public Task StoppedAsync(CancellationToken cancellationToken) => FlushAsync(cancellationToken);

    /// <summary>With room for the backlog of some seconds, which a stall of the database or of storage leaves.</summary>
    private static WriteSet NewBatch() => new(InvalidationLog.MaxUnsettledRows);

    private Task<bool>? NextToFinish()
    {
        lock (_lock)
        {
            return _waiting.IsEmpty ? _underWay?.Done.Task : Schedule();
        }
    }

    private string UnstoredTables()
    {
        lock (_lock)
        {
            return string.Join(", ", _waiting.Tables.Union(_underWay?.Rows.Tables ?? []).Order(StringComparer.Ordinal));
        }
    }

    private void Reconsider(InvalidationLog log, long readStarted)
    {
        lock (_lock)
        {
            if (_waiting.KeysOfWriting(log).Any())
            {
                Schedule();
            }
            else if (_lastAdded < readStarted && !_isWriting)
            {
                _waiting = NewBatch();
            }
        }
    }

    private Task<bool> Schedule()
    {
        _nextWrite ??= new(TaskCreationOptions.RunContinuationsAsynchronously);
        if (!_isWriting)
        {
            _isWriting = true;
            ThreadPool.UnsafeQueueUserWorkItem(changes => _ = changes.WriteWhileAskedAsync(), this, preferLocal: false);
        }

        return _nextWrite.Task;
    }

    private async Task WriteWhileAskedAsync()
    {
        while (TakeBatch() is { } batch)
        {
            Finish(batch, await TryWriteAsync(batch.Rows));
            await Task.Delay(_storage.Exists ? BetweenWrites : BetweenWritesInMemory, _time);
        }
    }

    private Batch? TakeBatch()
    {
        lock (_lock)
        {
            if (_nextWrite is not { } done)
            {
                _isWriting = false;
                return null;
            }

            _underWay = new(_waiting, _time.GetUtcNow(), done);
            _waiting = NewBatch();
            _nextWrite = null;
            return _underWay;
        }
    }

    private void Finish(Batch batch, bool isStored)
    {
        lock (_lock)
        {
            _underWay = null;
            if (isStored)
            {
                Unpublished.Forget(batch.Taken);
            }
            else if (!_hasGivenUp)
            {
                _waiting.Add(batch.Rows);
                _ = Schedule();
            }
        }

        batch.Done.SetResult(isStored);
    }

    private async Task<bool> TryWriteAsync(WriteSet batch)
    {
        try
        {
            // It may show a new watch. And a read costs a tenth of a write that would meet another instance's.
            await _invalidations.RefreshAsync();
            await _invalidations.AppendAsync(batch.KeysOfWriting);
            return true;
        }
        catch (Exception exception)
        {
            // Then the app has stopped.
            _hasGivenUp |= exception is ObjectDisposedException;
            LogWillRetry(_logger, exception.Message);
            return false;
        }
    }

    [LoggerMessage(
        371,
        LogLevel.Error,
        "Writes to {Tables} could not be published before the stop. Other instances will send the old data until Fermata:DataMaxAge has passed, or until you revalidate those pages."
    )]
    private static partial void LogLost(ILogger logger, string tables);

    [LoggerMessage(
        370,
        LogLevel.Debug,
        "Writes to the database could not be published, and will be tried again: {Reason}"
    )]
    private static partial void LogWillRetry(ILogger logger, string reason);

    private sealed record Batch(WriteSet Rows, DateTimeOffset Taken, TaskCompletionSource<bool> Done);
}
