using System.Diagnostics.CodeAnalysis;

namespace Fermata.Services;

/// <summary>The way of a call's parts to Node, if it turns out to stream. Node asks for each, so nothing piles up in either process.</summary>
/// <param name="send">Answers the call.</param>
/// <param name="pause">Lets other calls have its turn until Node has asked, as the loop that reads it may well make some.</param>
[SuppressMessage(
    "Design",
    "CA1001",
    Justification = "The token source has no timer, and is linked only to that of its render."
)]
internal sealed class CallStream(Action<ReadOnlyMemory<byte>> send, Func<Task, Task> pause)
{
    private readonly Lock _lock = new();
    private CancellationTokenSource? _cancellation;
    private TaskCompletionSource? _asked;
    private bool _isStopped;

    public bool IsOpen => _cancellation is not null;

    /// <summary>Gives a token that also fires when the reader stops.</summary>
    public CancellationToken Open(CancellationToken ofRender)
    {
        lock (_lock)
        {
            _cancellation = CancellationTokenSource.CreateLinkedTokenSource(ofRender);
            return _isStopped ? new(canceled: true) : _cancellation.Token;
        }
    }

    public async ValueTask SendAsync(ReadOnlyMemory<byte> part, CancellationToken cancellation)
    {
        var asked = _asked = new(TaskCreationOptions.RunContinuationsAsynchronously);
        send(part);
        await pause(asked.Task.WaitAsync(cancellation));
    }

    public void AskForMore() => _asked?.TrySetResult();

    public void Stop()
    {
        lock (_lock)
        {
            _isStopped = true;
            _ = _cancellation?.CancelAsync();
        }
    }
}
