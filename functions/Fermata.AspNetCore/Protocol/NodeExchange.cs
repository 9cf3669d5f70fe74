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
        switch (frame.Kind)
        {
            case FrameKind.Invoke:
                Invoke(frame.Payload);
                break;
            case FrameKind.Span:
                purpose?.Trace?.Take(frame.Payload);
                break;
            default:
                _frames.Writer.TryWrite(frame);
                break;
        }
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

    private void Invoke(byte[] invocation)
    {
        var number = BinaryPrimitives.ReadUInt32LittleEndian(invocation);
        var message = invocation.AsMemory(sizeof(uint));
        if (purpose?.Trace is { } trace)
        {
            trace.Pass(purpose.Services, number, message, Answer);
            return;
        }

        purpose?.Services?.Receive(number, message, Answer, parent: null);

        void Answer(ReadOnlyMemory<byte> answer) =>
            connection.Send(FrameKind.Result, call, (byte[])[.. invocation.AsSpan(0, sizeof(uint)), .. answer.Span]);
    }
}
