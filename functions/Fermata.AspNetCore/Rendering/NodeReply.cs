using System.Diagnostics;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Fermata.Diagnostics;
using Fermata.Pool;
using Fermata.Protocol;

namespace Fermata.Rendering;

/// <summary>
/// One render on one process: a refusal, or a body that ends cleanly only when the render did. Disposing it early
/// aborts the render.
/// </summary>
internal sealed class NodeReply : IDisposable
{
    private readonly (NodePool Pool, NodeProcess Process, CancellationTokenSource Deadline, string Operation)? _render;
    private readonly long _started = Stopwatch.GetTimestamp();
    private TimeSpan _limit;
    private NodeExchange? _exchange;
    private IServiceCalls? _services;

    public NodeReply(Refusal refusal) => Refusal = refusal;

    public NodeReply(
        NodePool pool,
        NodeProcess process,
        string operation,
        TimeSpan limit,
        CancellationToken cancellation
    )
    {
        var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(limit);
        Deadline = deadline.Token;
        _limit = limit;
        _render = (pool, process, deadline, operation);
    }

    public Refusal? Refusal { get; private set; }

    public Action? OnDisposed { get; set; }

    /// <summary>Set when Node writes a document from its first byte.</summary>
    public DocumentHead? Head { get; private set; }

    /// <summary>Fires when the caller cancels, or when Node or the reader is past the render's deadline.</summary>
    public CancellationToken Deadline { get; }

    /// <summary>Whether it is the deadline that has fired, and not the caller.</summary>
    public bool IsOverdue => Deadline.IsCancellationRequested && Stopwatch.GetElapsedTime(_started) >= _limit * 0.99;

    /// <summary>Moves the deadline, for a result that streams.</summary>
    public void Extend(TimeSpan fromNow)
    {
        _limit = Stopwatch.GetElapsedTime(_started) + fromNow;
        _render!.Value.Deadline.CancelAfter(fromNow);
    }

    /// <summary>Returns when Node has begun to answer.</summary>
    /// <exception cref="IOException">The process was lost first.</exception>
    public async Task SendAsync(NodeCall call, DateTimeOffset deadline)
    {
        for (var withShell = false; ; withShell = true)
        {
            _exchange = _render!.Value.Process.Connection!.Begin(call.ToPacket(withShell, deadline), call);
            var beginsBody = await _exchange.PeekAsync(Deadline) is FrameKind.Data or FrameKind.End;
            var first = beginsBody ? null : Unbroken(await _exchange.ReadAsync(Deadline));
            Refusal = first?.Kind == FrameKind.Refusal ? Parse(first, ProtocolJson.Default.Refusal) : null;
            Head = first?.Kind == FrameKind.Head ? Parse(first, ProtocolJson.Default.DocumentHead) : null;
            if (withShell || Refusal?.Kind != RefusalKind.UnknownShell)
            {
                _services = call.Services;
                return;
            }
        }
    }

    /// <summary>The next part of the body, which is empty only at its end.</summary>
    /// <exception cref="IOException">The body has broken off, or Node has not ended it in time.</exception>
    public async ValueTask<byte[]> ReadAsync()
    {
        while (_exchange is { IsOver: false })
        {
            Frame frame;
            try
            {
                frame = Unbroken(await _exchange.ReadAsync(Deadline));
            }
            catch (OperationCanceledException exception) when (IsOverdue)
            {
                throw new IOException("Node did not end the render by its deadline.", exception);
            }

            if (frame.Payload.Length > 0)
            {
                return frame.Payload;
            }
        }

        return [];
    }

    public async Task CopyToAsync(Stream destination)
    {
        while (await ReadAsync() is { Length: > 0 } part)
        {
            await destination.WriteAsync(part, Deadline);
        }
    }

    /// <summary>Reads the whole body. Gives null, and sets <see cref="Refusal"/>, when there is none or it breaks off.</summary>
    public Task<byte[]?> ReadAllAsync() => ReadUntilAsync(_ => false);

    /// <summary>The same, but only as far as the part that ends the first line.</summary>
    public Task<byte[]?> ReadLineAsync() => ReadUntilAsync(part => part.Contains((byte)'\n'));

    public static (T Head, ReadOnlyMemory<byte> Payload) Unpack<T>(byte[] packet, JsonTypeInfo<T> type)
    {
        var newline = Array.IndexOf(packet, (byte)'\n');
        return (JsonSerializer.Deserialize(packet.AsSpan(0, newline), type)!, packet.AsMemory(newline + 1));
    }

    public void Dispose()
    {
        _exchange?.Dispose();
        _services?.End(whole: _exchange!.IsWhole);
        OnDisposed?.Invoke();
        if (_render is not null)
        {
            var (pool, process, deadline, operation) = _render.Value;
            deadline.Dispose();
            pool.Release(process);
            var seconds = Stopwatch.GetElapsedTime(_started).TotalSeconds;
            Telemetry.RenderTime.Record(seconds, new KeyValuePair<string, object?>("operation", operation));
        }
    }

    private async Task<byte[]?> ReadUntilAsync(Func<byte[], bool> isEnough)
    {
        try
        {
            using var read = new MemoryStream();
            byte[] part;
            do
            {
                part = await ReadAsync();
                read.Write(part);
            } while (part.Length > 0 && !isEnough(part));

            return Refusal is null ? read.ToArray() : null;
        }
        catch (Exception exception) when (exception is IOException or OperationCanceledException)
        {
            Refusal ??= Refusal.Unavailable;
            return null;
        }
    }

    private static Frame Unbroken(Frame frame)
    {
        if (frame.Kind == FrameKind.Break)
        {
            throw new IOException("Node broke off, or its connection did.");
        }

        return frame;
    }

    private static T? Parse<T>(Frame frame, JsonTypeInfo<T> type) => JsonSerializer.Deserialize(frame.Payload, type);
}
