using Fermata.Hosting;

namespace Fermata.Pool;

/// <summary>Sees one process from its launch to its end, and watches it from outside.</summary>
internal sealed partial class ProcessLife(
    NodePool pool,
    NodeLauncher launcher,
    FermataOptions.PoolOptions options,
    ILogger logger
)
{
    private static readonly TimeSpan HeartbeatInterval = TimeSpan.FromSeconds(1);

    private readonly TaskCompletionSource<bool> _started = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource _wornOut = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource _replaced = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>Whether it became ready.</summary>
    public Task<bool> Started => _started.Task;

    /// <summary>It needs a replacement. If it is only over its memory limit, it serves until that is ready.</summary>
    public Task WornOut => _wornOut.Task;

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

    /// <summary>Returns when the process is dead, hung, or replaced and idle.</summary>
    private async Task WatchAsync(NodeProcess process, CancellationToken stopping)
    {
        var retired = DrainWhenReplacedAsync(process, stopping);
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
            else if (
                !process.Exited.IsCompleted
                && Environment.TickCount64 - lastAnswer > options.HangTimeout.TotalMilliseconds
            )
            {
                LogHung(process.Id, options.HangTimeout);
                CountRestart("hang");
                return;
            }

            if (process.Memory >> 20 >= options.MemoryLimitMegabytes && _wornOut.TrySetResult())
            {
                LogBloated(process.Id, process.Memory >> 20, options.MemoryLimitMegabytes);
                CountRestart("memory");
            }
        }
    }

    private async Task<bool> AnswersAsync(NodeProcess process, CancellationToken stopping)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        deadline.CancelAfter(options.HangTimeout);
        try
        {
            return await process.HeartbeatAsync(deadline.Token);
        }
        catch (OperationCanceledException) when (!stopping.IsCancellationRequested)
        {
            return false;
        }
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

    [LoggerMessage(
        104,
        LogLevel.Warning,
        "Node {Pid} holds {Megabytes} MB, over Fermata:Pool:MemoryLimitMegabytes ({Limit}), and is being recycled."
    )]
    private partial void LogBloated(int pid, long megabytes, int limit);
}
