using System.Threading.RateLimiting;
using Fermata.Hosting;

namespace Fermata.Pool;

/// <summary>Makes calls to the pool, and tries one again when its process is lost before the first byte.</summary>
internal sealed partial class NodeClient(NodePool pool, FermataOptions options, ILogger<NodeClient> logger)
{
    // Node ends a render at the deadline by itself. This limit is for when it cannot, and for slow readers.
    private readonly TimeSpan _limit = options.RenderTimeout + TimeSpan.FromSeconds(2);

    /// <summary>Waits for room, which a caller holds from before its first byte to its last. Null when there is none.</summary>
    public ValueTask<RateLimitLease?> AdmitAsync(CancellationToken cancellation) =>
        pool.Admission.EnterAsync(cancellation);

    /// <summary>For a caller that has been admitted.</summary>
    public async Task<NodeReply> CallAsync(NodeCall call, CancellationToken cancellation)
    {
        using var activity = Telemetry
            .Activities.StartActivity("fermata.render")
            ?.AddTag("operation", call.Operation)
            .AddTag("route", call.Route);
        NodeProcess[] lost = [];
        var runs = call.Repeatable ? 2 : 1;
        while (lost.Length < runs && await pool.TakeAsync(lost, cancellation) is { } process)
        {
            var reply = new NodeReply(pool, process, call.Operation, _limit, cancellation);
            try
            {
                await reply.SendAsync(call);
                return reply;
            }
            catch (Exception exception)
            {
                reply.Dispose();
                cancellation.ThrowIfCancellationRequested();
                LogLost(
                    process.Id,
                    call.Route,
                    exception is OperationCanceledException
                        ? "the deadline passed"
                        : exception.GetBaseException().Message
                );
                if (exception is not IOException)
                {
                    break;
                }

                lost = [.. lost, process];
            }
        }

        return new(Refusal.Unavailable);
    }

    /// <summary>Waits for room, calls, and reads the whole answer.</summary>
    public async Task<(byte[]? Body, Refusal? Refusal)> AskAsync(NodeCall call, CancellationToken cancellation)
    {
        using var admission = await AdmitAsync(cancellation);
        if (admission is null)
        {
            return (null, Refusal.Busy);
        }

        using var reply = await CallAsync(call, cancellation);
        return (await reply.ReadAllAsync(), reply.Refusal);
    }

    [LoggerMessage(110, LogLevel.Warning, "Node {Pid} was lost before its first byte for {Route}: {Reason}")]
    private partial void LogLost(int pid, string route, string reason);
}
