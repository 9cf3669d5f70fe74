using Fermata.Admitting;
using Fermata.Configuration;

namespace Fermata.Pool;

/// <summary>Keeps the pool full of healthy processes. Flex Consumption has no health check that would.</summary>
internal sealed partial class Supervisor(
    NodePool pool,
    Admission admission,
    NodeLauncher launcher,
    Quarantine quarantine,
    FermataOptions options,
    HostTraits host,
    ILogger<Supervisor> logger
) : BackgroundService, IHostedLifecycleService
{
    private static readonly TimeSpan ShortestLife = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan FirstBackoff = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan LongestBackoff = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan ShortestPause = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan LongestPause = TimeSpan.FromMinutes(10);

    private readonly TaskCompletionSource _firstStartOver = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Task StartingAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StartedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    /// <summary>Comes before the web server stops, which would otherwise wait for pages that wait for Node.</summary>
    public async Task StoppingAsync(CancellationToken cancellationToken)
    {
        LogStopping(admission.Inside);
        if (host.ShutdownGrace is not { } grace)
        {
            return;
        }

        var giveUp = Task.Delay(grace, cancellationToken);
        while (admission.Inside > 0 && !giveUp.IsCompleted)
        {
            await Task.WhenAny(giveUp, Task.Delay(20, CancellationToken.None));
        }

        await StopAsync(cancellationToken);
    }

    public Task StoppedAsync(CancellationToken cancellationToken)
    {
        launcher.Dispose();
        return Task.CompletedTask;
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var refuseWork = stoppingToken.Register(() => pool.MarkFailed("The worker is shutting down."));
        // Flex Consumption gives each queue or timer function instances of its own, which may never render.
        if (
            Environment.GetEnvironmentVariable("FUNCTIONS_TARGET_GROUP")?.ToLowerInvariant()
            is not (null or "" or "http")
        )
        {
            await Task.WhenAny(pool.Wanted, Task.Delay(Timeout.Infinite, stoppingToken));
        }

        // A cold instance has little CPU, and its first visitors need only one process.
        var places = new List<Task> { KeepPlaceFilledAsync(stoppingToken) };
        await Task.WhenAny(options.Pool.GrowsWithLoad ? pool.Strained : _firstStartOver.Task, places[0]);
        places.AddRange(Enumerable.Range(1, options.Pool.Size - 1).Select(_ => KeepPlaceFilledAsync(stoppingToken)));
        await Task.WhenAll(places);
    }

    private async Task KeepPlaceFilledAsync(CancellationToken stopping)
    {
        var lives = new List<Task>();
        ProcessLife? serving = null;
        var backoff = TimeSpan.Zero;
        var pause = TimeSpan.Zero;
        while (!stopping.IsCancellationRequested)
        {
            var life = new ProcessLife(pool, launcher, quarantine, options.Pool, logger);
            lives.RemoveAll(task => task.IsCompleted);
            lives.Add(life.RunAsync(stopping));
            var started = await life.Started;
            _firstStartOver.TrySetResult();

            var readyAt = Environment.TickCount64;
            if (started)
            {
                serving?.Retire();
                serving = life;
                await life.WornOut;
                pause = life.BeganTooLarge ? Doubled(pause, ShortestPause, LongestPause) : TimeSpan.Zero;
                await KeepServingAsync(lives[^1], pause, stopping);
            }

            // A process that dies as soon as it is ready backs off like one that never was.
            var failed = !started || Environment.TickCount64 - readyAt < ShortestLife.TotalMilliseconds;
            backoff = failed ? Doubled(backoff, FirstBackoff, LongestBackoff) : TimeSpan.Zero;
            if (failed && !stopping.IsCancellationRequested)
            {
                LogBackingOff(backoff.TotalSeconds);
            }

            await Task.Delay(backoff, stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        await Task.WhenAll(lives);
    }

    private static TimeSpan Doubled(TimeSpan wait, TimeSpan least, TimeSpan most) =>
        TimeSpan.FromTicks(Math.Clamp(wait.Ticks * 2, least.Ticks, most.Ticks));

    /// <summary>Puts off replacing a process that is too large, unless it dies.</summary>
    private async Task KeepServingAsync(Task life, TimeSpan pause, CancellationToken stopping)
    {
        if (pause > TimeSpan.Zero && !life.IsCompleted)
        {
            LogTooLargeWhenIdle(options.Pool.MemoryLimitMegabytes, pause.TotalSeconds);
            await Task.WhenAny(life, Task.Delay(pause, stopping));
        }
    }

    [LoggerMessage(
        108,
        LogLevel.Error,
        "Node is over Fermata:Pool:MemoryLimitMegabytes ({Limit}) as soon as it has loaded the app, so a new process will not help. This one serves for {Seconds} s more. Raise the limit, or load less on import."
    )]
    private partial void LogTooLargeWhenIdle(int limit, double seconds);

    [LoggerMessage(105, LogLevel.Warning, "The next start is in {Seconds} s.")]
    private partial void LogBackingOff(double seconds);

    [LoggerMessage(106, LogLevel.Information, "Stopping, with {Renders} renders to finish.")]
    private partial void LogStopping(long renders);
}
