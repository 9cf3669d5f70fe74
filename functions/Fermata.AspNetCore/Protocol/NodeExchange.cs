using System.Buffers.Binary;
using System.Threading.Channels;

namespace Fermata.Protocol;

/// <summary>The frames that answer one call. Node sends only a window ahead of the reader. Disposing it cancels the call.</summary>
internal sealed class NodeExchange(NodeConnection connection, uint call, NodeCall? purpose) : IDisposable
{
    private readonly Channel<Frame> _frames = Channel.CreateUnbounded<Frame>(new() { SingleReader = true });
    private int _passedOn;

    /// <summary>Null for a heartbeat.</summary>
    public Work? Work => purpose?.Work;

    /// <summary>Whether the last frame has been read.</summary>
    public bool IsOver { get; private set; }

    /// <summary>Whether that frame was the end of a body.</summary>
    public bool IsWhole { get; private set; }

    public void Deliver(Frame frame)
    {
        if (frame.Kind != FrameKind.Invoke)
        {
            _frames.Writer.TryWrite(frame);
            return;
        }

        var invocation = frame.Payload;
        purpose?.Services?.Receive(
            BinaryPrimitives.ReadUInt32LittleEndian(invocation),
            invocation.AsMemory(sizeof(uint)),
            answer =>
                connection.Send(FrameKind.Result, call, (byte[])[.. invocation.AsSpan(0, sizeof(uint)), .. answer.Span])
        );
    }

    /// <summary>The kind of the next frame, which stays unread.</summary>
    public async ValueTask<FrameKind> PeekAsync(CancellationToken cancellation)
    {
        Frame? next;
        while (!_frames.Reader.TryPeek(out next))
        {
            await _frames.Reader.WaitToReadAsync(cancellation);
        }

        return next.Kind;
    }

    public async ValueTask<Frame> ReadAsync(CancellationToken cancellation)
    {
        if (_passedOn >= Frame.WindowBytes / 2)
        {
            var count = new byte[sizeof(int)];
            BinaryPrimitives.WriteInt32LittleEndian(count, _passedOn);
            connection.Send(FrameKind.More, call, count);
            _passedOn = 0;
        }

        var frame = await _frames.Reader.ReadAsync(cancellation);
        if (frame.Kind == FrameKind.Data)
        {
            _passedOn += frame.Payload.Length;
        }

        IsOver = frame.IsLast;
        IsWhole = frame.Kind == FrameKind.End;
        return frame;
    }

    public void Dispose() => connection.Cancel(call);
}
