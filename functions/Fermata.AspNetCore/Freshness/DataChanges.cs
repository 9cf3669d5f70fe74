using System.Collections.Concurrent;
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
    private static readonly TimeSpan LongestWaitAtExit = TimeSpan.FromSeconds(5);

    private readonly Invalidations _invalidations;
    private readonly BlobStorage _storage;
    private readonly TimeProvider _time;
    private readonly ILogger _logger;
    private readonly Lock _lock = new();

    // By table, the time of its last write here that is not in the log yet.
    private readonly ConcurrentDictionary<string, DateTimeOffset> _unstored = new();
    private RowSet _waiting = NewBatch();
    private long _lastAdded;
    private TaskCompletionSource? _nextWrite;
    private Task _writeUnderWay = Task.CompletedTask;
    private bool _isWriting;

    public DataChanges(
        Invalidations invalidations,
        BlobStorage storage,
        [EngineClock] TimeProvider time,
        ILogger<DataChanges> logger
    )
    {
        _invalidations = invalidations;
        _storage = storage;
        _time = time;
        _logger = logger;
        invalidations.Read += Reconsider;
    }

    /// <summary>Completes when they have been stored, or that has failed once. It never throws.</summary>
    public Task Add(RowSet written)
    {
        lock (_lock)
        {
            _waiting.Add(written);
            _lastAdded = _time.GetTimestamp();
            foreach (var table in written.Tables)
            {
                _unstored[table] = _time.GetUtcNow();
            }

            var canWaitForPoll =
                _invalidations is { IsPolled: true, Current: { } log } && !written.KeysOfWriting(log).Any();
            if (!canWaitForPoll)
            {
                return Schedule();
            }

            if (!_storage.Exists && _nextWrite is null)
            {
                Forget();
            }

            return Task.CompletedTask;
        }
    }

    /// <summary>While storage is down, this instance still knows of its own writes. Null if there is none since that time.</summary>
    public string? UnstoredSince(DateTimeOffset time, IEnumerable<string> tables)
    {
        if (_storage.Available || !_storage.Exists)
        {
            return null;
        }

        foreach (var (table, written) in _unstored)
        {
            if (
                written >= time
                && tables.Any(read => read == table || read == DataKeys.EveryTable || table == DataKeys.EveryTable)
            )
            {
                return DataKeys.AnythingIn(table);
            }
        }

        return null;
    }

    /// <summary>For the end of the program.</summary>
    public async Task FlushAsync()
    {
        Task flushing;
        lock (_lock)
        {
            flushing = _waiting.IsEmpty ? _writeUnderWay : Schedule();
        }

        await flushing.WaitAsync(LongestWaitAtExit, _time).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public Task StartingAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StartedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppingAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    /// <summary>After the web server and all other services, which may save until then.</summary>
    public Task StoppedAsync(CancellationToken cancellationToken) => FlushAsync();

    /// <summary>With room for the backlog of some seconds, which a stall of the database or of storage leaves.</summary>
    private static RowSet NewBatch() => new(InvalidationLog.MaxUnsettledRows);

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
                Forget();
            }
        }
    }

    private void Forget()
    {
        _waiting = NewBatch();
        _unstored.Clear();
    }

    private Task Schedule()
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
            await WriteAsync(batch.Rows);
            batch.Done.SetResult();
            await Task.Delay(_storage.Exists ? BetweenWrites : BetweenWritesInMemory, _time);
        }
    }

    private (RowSet Rows, TaskCompletionSource Done)? TakeBatch()
    {
        lock (_lock)
        {
            if (_nextWrite is not { } done)
            {
                _isWriting = false;
                return null;
            }

            var batch = _waiting;
            _waiting = NewBatch();
            _nextWrite = null;
            _writeUnderWay = done.Task;
            return (batch, done);
        }
    }

    private async Task WriteAsync(RowSet batch)
    {
        try
        {
            // It may show a new watch. And a read costs a tenth of a write that would meet another instance's.
            await _invalidations.RefreshAsync();
            await _invalidations.AppendAsync(batch.KeysOfWriting);
        }
        catch (Exception exception) when (exception is not ObjectDisposedException)
        {
            LogWillRetry(_logger, exception.Message);
            lock (_lock)
            {
                _waiting.Add(batch);
                _ = Schedule();
            }
        }
        catch (ObjectDisposedException)
        {
            // The app has stopped.
        }
    }

    [LoggerMessage(
        370,
        LogLevel.Debug,
        "Writes to the database could not be published, and will be tried again: {Reason}"
    )]
    private static partial void LogWillRetry(ILogger logger, string reason);
}
