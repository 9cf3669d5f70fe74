using System.Diagnostics;
using Fermata.Admitting;
using Fermata.Configuration;
using Fermata.Diagnostics;
using Fermata.Pool;
using Fermata.Protocol;

namespace Fermata.Rendering;

/// <summary>Makes calls to the pool, and tries one again when its process is lost through no fault of the call's.</summary>
internal sealed partial class NodeClient(
    NodePool pool,
    Admission admission,
    Quarantine quarantine,
    FermataOptions options,
    IHostEnvironment environment,
    [EngineClock] TimeProvider time,
    ILogger<NodeClient> logger
)
{
    private const int MostProcesses = 2;

    // Node ends a render at the deadline by itself. This is for when it cannot, and for slow readers.
    private static readonly TimeSpan Overtime = TimeSpan.FromSeconds(2);

    private readonly bool _logsTimes = environment.IsDevelopment();

    /// <summary>
    /// How many calls into .NET the current code is inside of. A render from there takes no room of its own: the render that
    /// made the call holds some, and waits for it.
    /// </summary>
    public static AsyncLocal<int> Depth { get; } = new();

    /// <summary>Waits for room, which a caller holds from before its first byte to its last. Null when there is none.</summary>
    public ValueTask<IDisposable?> AdmitAsync(NodeCall call, CancellationToken cancellation) =>
        Depth.Value > 0 ? new(new NoRoomOfItsOwn()) : admission.EnterAsync(call.Work, cancellation);

    /// <summary>For a caller that has been admitted.</summary>
    public async Task<NodeReply> CallAsync(NodeCall call, CancellationToken cancellation)
    {
        var finishTrace = BeginTrace(call);
        NodeReply? reply = null;
        try
        {
            reply = await TryProcessesAsync(call, cancellation);
            reply?.OnDisposed = finishTrace;
            return reply ?? new(Refusal.Unavailable);
        }
        finally
        {
            // Otherwise the reply does it, when it is disposed.
            if (reply is null)
            {
                call.Services?.End(whole: false);
                Activity.Current?.SetStatus(ActivityStatusCode.Error, "Node did not answer");
                finishTrace?.Invoke();
            }
        }
    }

    /// <summary>Gives what ends it. Null if nobody listens.</summary>
    private Action? BeginTrace(NodeCall call)
    {
        var work = call.Work;
        var activity = Telemetry
            .Activities.StartActivity("fermata.render")
            ?.AddTag("operation", work.Operation)
            .AddTag("route", work.Route);
        activity?.DisplayName = $"{work.Operation} {work.Route}";
        var isLogged = _logsTimes && work.Operation is "page" or "action" or Work.Prerender;
        if (!isLogged && activity?.Recorded != true)
        {
            return activity is null ? null : activity.Stop;
        }

        call.Trace = new(activity, $"{work.Operation} {work.Pathname ?? work.Route}");
        return () =>
        {
            var lines = call.Trace.Finish();
            if (isLogged)
            {
                var times = LogText.Of(string.Join('\n', lines));
                LogTimes(times);
            }
        };
    }

    private async Task<NodeReply?> TryProcessesAsync(NodeCall call, CancellationToken cancellation)
    {
        var work = call.Work;
        NodeProcess[] lost = [];
        DateTimeOffset? deadline = null;
        while (
            lost.Length < MostProcesses
            && !quarantine.Holds(work)
            && await pool.TakeAsync(lost, Depth.Value > 0, cancellation) is { } process
        )
        {
            // From the first process on: a cold start does not count against a render, and a second try gets what is left.
            deadline ??= time.GetUtcNow() + options.RenderTimeout;
            var limit = TimeSpan.FromTicks(Math.Max(0, (deadline.Value - time.GetUtcNow()).Ticks)) + Overtime;
            var reply = new NodeReply(pool, process, work.Operation, limit, cancellation);
            var mayHaveRun = false;
            try
            {
                // What must not run twice is given only to a process that has just answered.
                if (!call.Repeatable && !await process.HeartbeatAsync(reply.Deadline))
                {
                    throw new IOException("Its connection was closed before the call was sent.");
                }

                mayHaveRun = !call.Repeatable;
                call.Services?.Begin(deadline.Value);
                await reply.SendAsync(call, deadline.Value);
                return reply;
            }
            catch (Exception exception)
            {
                reply.Dispose();
                cancellation.ThrowIfCancellationRequested();
                var late = exception is OperationCanceledException;
                LogLost(process.Id, work.Route, late ? "the deadline passed" : exception.GetBaseException().Message);
                if (exception is not IOException || mayHaveRun || await IsToBlameAsync(work, process))
                {
                    break;
                }

                lost = [.. lost, process];
            }
        }

        return null;
    }

    /// <summary>Waits for room, calls, and reads the whole answer.</summary>
    public async Task<(byte[]? Body, Refusal? Refusal)> AskAsync(NodeCall call, CancellationToken cancellation)
    {
        using var place = await AdmitAsync(call, cancellation);
        if (place is null)
        {
            return (null, Refusal.Busy);
        }

        using var reply = await CallAsync(call, cancellation);
        return (await reply.ReadAllAsync(), reply.Refusal);
    }

    private static async Task<bool> IsToBlameAsync(Work work, NodeProcess process) =>
        !process.Connection!.IsOpen
        && (await process.Culprits).Any(culprit => work.MakesShell ? culprit == work : culprit.OfRoute == work.OfRoute);

    [LoggerMessage(110, LogLevel.Warning, "Node {Pid} was lost before its first byte for {Route}: {Reason}")]
    private partial void LogLost(int pid, string route, string reason);

    [LoggerMessage(111, LogLevel.Information, "{Times}")]
    private partial void LogTimes(string times);

    private sealed class NoRoomOfItsOwn : IDisposable
    {
        public void Dispose() { }
    }
}
