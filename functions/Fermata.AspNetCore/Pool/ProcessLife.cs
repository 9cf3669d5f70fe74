using Fermata.Configuration;
using Fermata.Diagnostics;
using Fermata.Protocol;

namespace Fermata.Pool;

/// <summary>Sees one process from its launch to its end, and watches it from outside.</summary>
internal sealed partial class ProcessLife(
    NodePool pool,
    NodeLauncher launcher,
    Quarantine quarantine,
    FermataOptions.PoolOptions options,
    ILogger logger
)
{
    private const int KilledFromOutside = 128 + 9;

    private const int LateMilliseconds = 50;
    private const int LongLine = 4;
    private const int LateAnswersOfABusyProcess = 3;

    private static readonly TimeSpan HeartbeatInterval = TimeSpan.FromSeconds(1);

    private readonly TaskCompletionSource<bool> _started = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource _wornOut = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource _replaced = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private int _lateAnswers;

    /// <summary>Whether it became ready.</summary>
    public Task<bool> Started => _started.Task;

    /// <summary>It needs a replacement. If it is only over its memory limit, it serves until that is ready.</summary>
    public Task WornOut => _wornOut.Task;

    /// <summary>Whether it was over its memory limit before it had done any work, as its replacement would be too.</summary>
    public bool BeganTooLarge { get; private set; }

    /// <summary>Its replacement is ready: it may finish its renders and go.</summary>
    public void Retire() => _replaced.SetResult();

    public async Task RunAsync(CancellationToken stopping)
    {
        NodeProcess? process = null;
        try
        {
            process = launcher.Launch();
            pool.Add(process);
            await AwaitFirstHeartbeatAsync(process, stopping);
            BeganTooLarge = process.Memory >> 20 >= options.MemoryLimitMegabytes;
            pool.MarkReady(process);
            LogReady(process.Id);
            _started.SetResult(true);
            await WatchAsync(process, stopping);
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

            _started.TrySetResult(false);
            _wornOut.TrySetResult();
        }
    }

    private async Task AwaitFirstHeartbeatAsync(NodeProcess process, CancellationToken stopping)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        deadline.CancelAfter(options.StartTimeout);
        try
        {
            while (!await process.TryConnectAsync(deadline.Token) || !await process.HeartbeatAsync(deadline.Token))
            {
                if (process.Exited.IsCompleted)
                {
                    throw new IOException(
                        $"it exited with code {await process.Exited}. {await process.Log.LastWordsAsync()}"
                    );
                }

                await Task.Delay(10, deadline.Token);
            }
        }
        catch (OperationCanceledException) when (!stopping.IsCancellationRequested)
        {
            throw new IOException(
                $"it was not ready within Fermata:Pool:StartTimeout ({options.StartTimeout}). {await process.Log.LastWordsAsync()}"
            );
        }
    }

    /// <summary>Returns when the process is dead, hung, out of reach, or replaced and idle.</summary>
    private async Task WatchAsync(NodeProcess process, CancellationToken stopping)
    {
        var retired = DrainWhenReplacedAsync(process, stopping);
        while (await Task.WhenAny(process.Exited, retired, Task.Delay(HeartbeatInterval, stopping)) != retired)
        {
            stopping.ThrowIfCancellationRequested();
            if (process.Exited.IsCompleted)
            {
                pool.Remove(process);
                LogDied(process.Id, await process.Exited, await process.Log.LastWordsAsync());
                CountRestart("exit");
                Convict(process, mayGuess: await process.Exited != KilledFromOutside);
                return;
            }

            if (await IsHungAsync(process, stopping))
            {
                pool.Remove(process);
                LogHung(process.Id, options.HangTimeout);
                CountRestart("hang");
                await process.AskWhoBlocksAsync();
                process.Connection!.Close();
                Convict(process, mayGuess: true);
                return;
            }

            // A process that dies closes its connection a moment before it is seen to have exited.
            if (!process.Connection!.IsOpen && !await ExitsSoonAsync(process, stopping))
            {
                LogDisconnected(process.Id);
                CountRestart("connection");
                return;
            }

            if (process.Memory >> 20 >= options.MemoryLimitMegabytes && _wornOut.TrySetResult())
            {
                LogBloated(process.Id, process.Memory >> 20, options.MemoryLimitMegabytes);
                CountRestart("memory");
            }
        }
    }

    private async Task<bool> IsHungAsync(NodeProcess process, CancellationToken stopping)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        deadline.CancelAfter(options.HangTimeout);
        try
        {
            var asked = Environment.TickCount64;
            var answer = process.HeartbeatAsync(deadline.Token);
            var isStuck = await Task.WhenAny(answer, Task.Delay(HeartbeatInterval, stopping)) != answer;
            var isLate = Environment.TickCount64 - asked >= LateMilliseconds || process.PagesInLine >= LongLine;
            _lateAnswers = isLate ? _lateAnswers + 1 : 0;
            if (isStuck || _lateAnswers >= LateAnswersOfABusyProcess)
            {
                pool.MarkStrained();
            }

            await answer;
            return false;
        }
        catch (OperationCanceledException) when (!stopping.IsCancellationRequested)
        {
            return true;
        }
    }

    private static async Task<bool> ExitsSoonAsync(NodeProcess process, CancellationToken stopping) =>
        await Task.WhenAny(process.Exited, Task.Delay(2 * HeartbeatInterval, stopping)) == process.Exited;

    private static Work[] LikeliestOf(Work[] lost)
    {
        if (lost.Any(work => work.MakesShell))
        {
            return [.. lost.Where(work => work.MakesShell)];
        }

        var routes = lost.Select(work => work.OfRoute).Distinct().ToArray();
        return routes.Length == 1 ? routes : [];
    }

    /// <summary>A process that runs out of memory has no time to name anyone. A shell is then the likeliest, or a route that was alone.</summary>
    private void Convict(NodeProcess process, bool mayGuess)
    {
        var lost = mayGuess ? process.Connection!.LostWork : [];
        Work[] culprits = process.Log.Blamed.IsCompleted ? [process.Log.Blamed.Result] : LikeliestOf(lost);
        Array.ForEach(culprits, quarantine.Blame);
        process.Convict(culprits);
    }

    private async Task DrainWhenReplacedAsync(NodeProcess process, CancellationToken stopping)
    {
        await _replaced.Task;
        await pool.DrainAsync(process, stopping);
    }

    private static void CountRestart(string reason) =>
        Telemetry.Restarts.Add(1, new KeyValuePair<string, object?>("reason", reason));

    [LoggerMessage(100, LogLevel.Information, "Node {Pid} is ready.")]
    private partial void LogReady(int pid);

    [LoggerMessage(101, LogLevel.Error, "Node failed to start: {Reason}")]
    private partial void LogStartFailed(string reason);

    [LoggerMessage(102, LogLevel.Error, "Node {Pid} exited with code {ExitCode} and is being replaced. {Stderr}")]
    private partial void LogDied(int pid, int exitCode, string stderr);

    [LoggerMessage(
        103,
        LogLevel.Error,
        "Node {Pid} did not answer for {Timeout} and is being replaced: some code blocks its event loop."
    )]
    private partial void LogHung(int pid, TimeSpan timeout);

    [LoggerMessage(107, LogLevel.Error, "The connection to Node {Pid} was lost, so it is being replaced.")]
    private partial void LogDisconnected(int pid);

    [LoggerMessage(
        104,
        LogLevel.Warning,
        "Node {Pid} holds {Megabytes} MB, over Fermata:Pool:MemoryLimitMegabytes ({Limit}), and is being recycled."
    )]
    private partial void LogBloated(int pid, long megabytes, int limit);
}
