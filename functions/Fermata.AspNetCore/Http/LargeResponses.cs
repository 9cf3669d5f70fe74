using System.Buffers;
using Fermata.Configuration;

namespace Fermata.Http;

/// <summary>
/// Writes bytes that are already in memory, with backpressure. The server copies whatever it is given, so a reader who stalls
/// would otherwise hold a copy of them all, for ever.
/// </summary>
internal sealed class LargeResponses(FermataOptions options)
{
    private const int PieceBytes = 64 * 1024;

    public async Task SendAsync(HttpContext context, ReadOnlyMemory<byte> body, string contentType)
    {
        context.Response.ContentType = contentType;
        context.Response.ContentLength = body.Length;
        await WriteAsync(context, [body]);
        await EndAsync(context);
    }

    /// <summary>Kestrel sends what is left of a response of known length only if it has sent none of it yet.</summary>
    public ValueTask EndAsync(HttpContext context) => context.Response.HasStarted ? FlushAsync(context) : default;

    /// <summary>The last piece is not flushed, so that a small response leaves in one go.</summary>
    /// <exception cref="OperationCanceledException">The reader has gone, or has taken no piece for as long as a render may last.</exception>
    public async ValueTask WriteAsync(HttpContext context, ReadOnlyMemory<byte>[] parts)
    {
        var output = context.Response.BodyWriter;
        foreach (var part in parts)
        {
            var rest = part;
            for (; rest.Length > PieceBytes; rest = rest[PieceBytes..])
            {
                output.Write(rest.Span[..PieceBytes]);
                await FlushAsync(context);
            }

            output.Write(rest.Span);
        }
    }

    private async ValueTask FlushAsync(HttpContext context)
    {
        var flushing = context.Response.BodyWriter.FlushAsync(context.RequestAborted);
        if (flushing.IsCompleted)
        {
            await flushing;
            return;
        }

        try
        {
            await flushing.AsTask().WaitAsync(options.RenderTimeout);
        }
        catch (TimeoutException exception)
        {
            throw new StalledException(exception);
        }
    }

    /// <summary>Its connection is to be closed, and nothing logged: it is the visitor's doing.</summary>
    internal sealed class StalledException(Exception inner)
        : OperationCanceledException("The reader has stalled.", inner);
}
