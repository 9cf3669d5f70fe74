using Fermata.Configuration;
using Fermata.Storage;

namespace Fermata.Freshness;

/// <summary>This instance's copy of the invalidation log: polled in the background, and appended to by ETag.</summary>
internal sealed partial class Invalidations(
    BlobStorage storage,
    [EngineClock] TimeProvider time,
    ILogger<Invalidations> logger
) : BackgroundService
{
    private const int MaxConflicts = 30;

    private static readonly TimeSpan PollInterval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan Asleep = TimeSpan.FromSeconds(1.7);
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(1);

    // By then every instance has polled.
    private static readonly TimeSpan Settling = TimeSpan.FromSeconds(3);

    private readonly Lock _lock = new();

    // One call at a time, so that an older copy never replaces a newer one.
    private readonly SemaphoreSlim _turn = new(1);
    private readonly InvalidationLog _inMemory = InvalidationLog.Create();
    private readonly StoredLog _stored = new(storage, logger);
    private readonly Queue<(long Time, long Sequence)> _unsettled = [];
    private long _settled;
    private long _lastTick;
    private Task _waking = Task.CompletedTask;
    private Task? _nextPoll;
    private (List<KeysFor> Writers, Task<long> Stored)? _nextBatch;

    /// <summary>Gives the keys to append to that very log. It is asked again if another instance writes first.</summary>
    public delegate IEnumerable<string> KeysFor(InvalidationLog log);

    /// <summary>Raised for each new copy, in order.</summary>
    public event Action<InvalidationLog>? Changed;

    /// <summary>Raised after each read, with the timestamp of its start.</summary>
    public event Action<InvalidationLog, long>? Read;

    /// <summary>False in a program that has no pages.</summary>
    public bool IsPolled => ExecuteTask is not null;

    /// <summary>Null until it has been read once.</summary>
    public InvalidationLog? Current
    {
        get => field ?? (storage.Exists ? null : _inMemory);
        private set;
    }

    /// <summary>
    /// Completes at once, unless the copy is known to be behind: the instance has just started, or was frozen while
    /// idle, or the visitor has seen the later number <paramref name="atLeast"/> elsewhere.
    /// </summary>
    public Task CatchUpAsync(long atLeast = 0)
    {
        if (atLeast > Current?.Sequence && storage.Available)
        {
            return Briefly(PollAsync());
        }

        return time.GetElapsedTime(Volatile.Read(ref _lastTick)) > Asleep ? Wake() : _waking;
    }

    /// <summary>The position to record in a shell that is about to be rendered.</summary>
    public async Task<LogPosition> PositionAsync()
    {
        if (Current is null && storage.Available)
        {
            await PollAsync();
        }

        return Current?.Position ?? LogPosition.Unknown;
    }

    /// <summary>Gives the sequence number, once stored. Callers that come together share one write.</summary>
    /// <exception cref="StorageException">It was not stored.</exception>
    public Task<long> AppendAsync(IEnumerable<string> keys) => AppendAsync(_ => keys);

    /// <summary>The same, but with no keys nothing is written.</summary>
    public Task<long> AppendAsync(KeysFor keysFor)
    {
        lock (_lock)
        {
            if (!storage.Exists)
            {
                Take(
                    keysFor(Current!).ToList() is [_, ..] keys
                        ? Current!.With(keys, settled: Current.Sequence)
                        : Current!
                );
                return Task.FromResult(Current!.Sequence);
            }

            if (_nextBatch is null)
            {
                var writers = new List<KeysFor>();
                _nextBatch = (writers, InTurnAsync(() => _nextBatch = null, () => WriteAsync(writers)));
            }

            _nextBatch.Value.Writers.Add(keysFor);
            return _nextBatch.Value.Stored;
        }
    }

    /// <summary>A read that begins after this call.</summary>
    /// <exception cref="StorageException">The copy stays as it was.</exception>
    public Task RefreshAsync()
    {
        lock (_lock)
        {
            return storage.Exists ? _nextPoll ??= InTurnAsync(() => _nextPoll = null, ReadAsync) : Task.CompletedTask;
        }
    }

    public override void Dispose()
    {
        _turn.Dispose();
        base.Dispose();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        if (!storage.Exists)
        {
            LogInMemory();
            return;
        }

        using var timer = new PeriodicTimer(PollInterval, time);
        do
        {
            _ = Wake();
            _ = PollAsync();
        } while (await timer.WaitForNextTickAsync(stoppingToken));
    }

    /// <summary>Notes that time is passing here. A gap means a frozen instance, not slow storage, so pages may wait for the poll.</summary>
    private Task Wake()
    {
        lock (_lock)
        {
            if (time.GetElapsedTime(_lastTick) > Asleep && storage.Available)
            {
                _waking = Briefly(PollAsync());
            }

            Volatile.Write(ref _lastTick, time.GetTimestamp());
            return _waking;
        }
    }

    private async Task Briefly(Task poll) =>
        await poll.WaitAsync(LongestWait, time).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    private async Task PollAsync() => await RefreshAsync().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    private async Task<T> InTurnAsync<T>(Action stopSharing, Func<Task<T>> call)
    {
        await _turn.WaitAsync().ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        try
        {
            lock (_lock)
            {
                stopSharing();
            }

            return await call();
        }
        finally
        {
            _turn.Release();
        }
    }

    private async Task<InvalidationLog> ReadAsync()
    {
        var started = time.GetTimestamp();
        var log = await _stored.ReadAsync();
        Take(log);
        Read?.Invoke(log, started);
        return log;
    }

    private async Task<long> WriteAsync(List<KeysFor> writers)
    {
        var log = Current ?? await ReadAsync();
        for (var conflicts = 0; conflicts < MaxConflicts; conflicts++)
        {
            var keys = writers.SelectMany(keysFor => keysFor(log)).ToList();
            if (keys.Count == 0)
            {
                return log.Sequence;
            }

            var next = log.With(keys, settled: Settled());
            if (await _stored.TryWriteAsync(next))
            {
                Take(next);
                return next.Sequence;
            }

            await Task.Delay(TimeSpan.FromMilliseconds(Random.Shared.Next(10 * conflicts)), time);
            log = await ReadAsync();
        }

        throw new StorageException("The invalidation log is being written by too many instances at once.");
    }

    private void Take(InvalidationLog log)
    {
        if (ReferenceEquals(log, Current))
        {
            return;
        }

        Current = log;
        Settled();
        _unsettled.Enqueue((time.GetTimestamp(), log.Sequence));
        Changed?.Invoke(log);
    }

    /// <summary>The latest sequence number that every instance has had the time to see.</summary>
    private long Settled()
    {
        while (_unsettled.TryPeek(out var oldest) && time.GetElapsedTime(oldest.Time) > Settling)
        {
            _settled = _unsettled.Dequeue().Sequence;
        }

        return _settled;
    }

    [LoggerMessage(
        312,
        LogLevel.Information,
        "There is no storage connection, so shells and invalidations are kept in memory. That is right for one instance: several need Blob Storage, in the setting AzureWebJobsStorage."
    )]
    private partial void LogInMemory();
}
