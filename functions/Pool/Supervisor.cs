using Fermata.Hosting;

namespace Fermata.Pool;

/// <summary>Keeps the pool full of healthy processes. Flex Consumption has no health check that would.</summary>
internal sealed partial class Supervisor(NodePool pool, NodeLauncher launcher, FermataOptions options, ILogger<Supervisor> logger)
    : BackgroundService, IHostedLifecycleService
{
    private static readonly TimeSpan HeartbeatInterval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan ColdStartPause = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan FirstBackoff = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan LongestBackoff = TimeSpan.FromSeconds(30);

    // Of the 5 s that the host allows, the rest is for ending the documents that did not make it.
    private static readonly TimeSpan ShutdownGrace = TimeSpan.FromSeconds(3.5);

    private readonly TaskCompletionSource _firstStartOver = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Task StartingAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StartedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    /// <summary>Comes before the web server stops, which would otherwise wait for pages that wait for Node.</summary>
    public async Task StoppingAsync(CancellationToken cancellationToken)
    {
        var running = pool.Admission.Inside;
        LogStopping(running);
        var giveUp = Task.Delay(ShutdownGrace, cancellationToken);
        while (pool.Admission.Inside > 0 && !giveUp.IsCompleted)
        {
            await Task.WhenAny(giveUp, Task.Delay(20, CancellationToken.None));
        }

        await StopAsync(cancellationToken);
        launcher.Dispose();
    }

    public Task StoppedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var refuseWork = stoppingToken.Register(() => pool.MarkFailed("The worker is shutting down."));
        // A cold instance has little CPU. Its first visitor needs a shell first, and then only one process.
        await Task.WhenAny(pool.Wanted, Task.Delay(ColdStartPause, stoppingToken));
        var places = new List<Task> { KeepPlaceFilledAsync(stoppingToken) };
        await Task.WhenAny(_firstStartOver.Task, places[0]);
        await Task.Delay(ColdStartPause / 2, stoppingToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        places.AddRange(Enumerable.Range(1, options.Pool.Size - 1).Select(_ => KeepPlaceFilledAsync(stoppingToken)));
        await Task.WhenAll(places);
    }

    private async Task KeepPlaceFilledAsync(CancellationToken stopping)
    {
        var lives = new List<Task>();
        Life? serving = null;
        var backoff = TimeSpan.Zero;
        while (!stopping.IsCancellationRequested)
        {
            var life = new Life();
            lives.RemoveAll(task => task.IsCompleted);
            lives.Add(LiveAsync(life, stopping));
            var started = await life.Started.Task;
            _firstStartOver.TrySetResult();

            var readyAt = Environment.TickCount64;
            if (started)
            {
                serving?.Replaced.SetResult();
                serving = life;
                await life.WornOut.Task;
            }

            // A process that dies as soon as it is ready backs off like one that never was.
            var failed = !started || Environment.TickCount64 - readyAt < HeartbeatInterval.TotalMilliseconds / 2;
            backoff = failed ? TimeSpan.FromTicks(Math.Clamp(backoff.Ticks * 2, FirstBackoff.Ticks, LongestBackoff.Ticks)) : TimeSpan.Zero;
            if (failed && !stopping.IsCancellationRequested)
            {
                LogBackingOff(backoff.TotalSeconds);
            }

            await Task.Delay(backoff, stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        await Task.WhenAll(lives);
    }

    /// <summary>All of one process, from its launch to its end.</summary>
    private async Task LiveAsync(Life life, CancellationToken stopping)
    {
        NodeProcess? process = null;
        try
        {
            process = launcher.Launch();
            pool.Add(process);
            await AwaitFirstHeartbeatAsync(process, stopping);
            pool.MarkReady(process);
            LogReady(process.Id);
            life.Started.SetResult(true);
            await WatchAsync(process, life, stopping);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            pool.MarkFailed($"Node failed to start: {exception.Message}");
            LogStartFailed(exception.Message);
            CountRestart("start");
        }
        catch (OperationCanceledException) when (stopping.IsCancellationRequested)
        {
            // Shutting down.
        }
        finally
        {
            if (process is not null)
            {
                pool.Remove(process);
                await process.DisposeAsync();
            }

            life.Started.TrySetResult(false);
            life.WornOut.TrySetResult();
        }
    }

    private async Task AwaitFirstHeartbeatAsync(NodeProcess process, CancellationToken stopping)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        deadline.CancelAfter(options.Pool.StartTimeout);
        try
        {
            while (!process.MayListen || !await process.HeartbeatAsync(deadline.Token))
            {
                if (process.Exited.IsCompleted)
                {
                    throw new IOException($"it exited with code {await process.Exited}. {await process.Log.LastWordsAsync()}");
                }

                await Task.Delay(10, deadline.Token);
            }
        }
        catch (OperationCanceledException) when (!stopping.IsCancellationRequested)
        {
            throw new IOException($"it was not ready within Fermata:Pool:StartTimeout ({options.Pool.StartTimeout}). {await process.Log.LastWordsAsync()}");
        }
    }

    /// <summary>Returns when the process is dead, hung, or replaced and idle.</summary>
    private async Task WatchAsync(NodeProcess process, Life life, CancellationToken stopping)
    {
        var retired = RetireAsync(process, life, stopping);
        var lastAnswer = Environment.TickCount64;
        while (await Task.WhenAny(process.Exited, retired, Task.Delay(HeartbeatInterval, stopping)) != retired)
        {
            stopping.ThrowIfCancellationRequested();
            if (process.Exited.IsCompleted)
            {
                pool.Remove(process);
                LogDied(process.Id, await process.Exited, await process.Log.LastWordsAsync());
                CountRestart("exit");
                return;
            }

            if (await AnswersAsync(process, stopping))
            {
                lastAnswer = Environment.TickCount64;
            }
            else if (!process.Exited.IsCompleted && Environment.TickCount64 - lastAnswer > options.Pool.HangTimeout.TotalMilliseconds)
            {
                LogHung(process.Id, options.Pool.HangTimeout);
                CountRestart("hang");
                return;
            }

            if (process.Memory >> 20 >= options.Pool.MemoryLimitMegabytes && life.WornOut.TrySetResult())
            {
                LogBloated(process.Id, process.Memory >> 20, options.Pool.MemoryLimitMegabytes);
                CountRestart("memory");
            }
        }
    }

    private async Task<bool> AnswersAsync(NodeProcess process, CancellationToken stopping)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        deadline.CancelAfter(options.Pool.HangTimeout);
        try
        {
            return await process.HeartbeatAsync(deadline.Token);
        }
        catch (OperationCanceledException) when (!stopping.IsCancellationRequested)
        {
            return false;
        }
    }

    private async Task RetireAsync(NodeProcess process, Life life, CancellationToken stopping)
    {
        await life.Replaced.Task;
        await pool.DrainAsync(process, stopping);
    }

    private static void CountRestart(string reason) => Telemetry.Restarts.Add(1, new KeyValuePair<string, object?>("reason", reason));

    [LoggerMessage(100, LogLevel.Information, "Node {Pid} is ready.")]
    private partial void LogReady(int pid);

    [LoggerMessage(101, LogLevel.Error, "Node failed to start: {Reason}")]
    private partial void LogStartFailed(string reason);

    [LoggerMessage(102, LogLevel.Error, "Node {Pid} exited with code {ExitCode} and is being replaced. {Stderr}")]
    private partial void LogDied(int pid, int exitCode, string stderr);

    [LoggerMessage(103, LogLevel.Error, "Node {Pid} did not answer for {Timeout} and is being replaced: some code blocks its event loop.")]
    private partial void LogHung(int pid, TimeSpan timeout);

    [LoggerMessage(104, LogLevel.Warning, "Node {Pid} holds {Megabytes} MB, over Fermata:Pool:MemoryLimitMegabytes ({Limit}), and is being recycled.")]
    private partial void LogBloated(int pid, long megabytes, int limit);

    [LoggerMessage(105, LogLevel.Warning, "The next start is in {Seconds} s.")]
    private partial void LogBackingOff(double seconds);

    [LoggerMessage(106, LogLevel.Information, "Stopping, with {Renders} renders to finish.")]
    private partial void LogStopping(long renders);

    /// <summary>How a process and the keeper of its place tell each other where things stand.</summary>
    private sealed class Life
    {
        public TaskCompletionSource<bool> Started { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        /// <summary>It needs a replacement. If it is only over its memory limit, it serves until that is ready.</summary>
        public TaskCompletionSource WornOut { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public TaskCompletionSource Replaced { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
    }
}
