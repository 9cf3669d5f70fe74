using System.Diagnostics;
using Fermata.Configuration;
using Microsoft.AspNetCore.Http.Features;

namespace Fermata.Http;

/// <summary>A request's body, which throws 413 as soon as it is known to be over the limit, and 408 if it stalls.</summary>
internal sealed class PatientBody : Stream
{
    // Below what a poor mobile connection sends. The server's own minimum is an average, which a fast start satisfies for hours.
    private const double FewestBytesPerSecond = 8 * 1024;

    private readonly HttpRequest _request;
    private readonly int _limit;
    private readonly TimeSpan _mostPatience;
    private TimeSpan _patience;
    private long _read;

    public PatientBody(HttpRequest request, FermataOptions options, int? limit = null)
    {
        _request = request;
        _limit = limit ?? options.MaxBodyBytes;
        _patience = _mostPatience = options.RenderTimeout;
        RequireWithin(_limit, request.ContentLength ?? 0);
        if (request.HttpContext.Features.Get<IHttpMaxRequestBodySizeFeature>() is { IsReadOnly: false } serverLimit)
        {
            serverLimit.MaxRequestBodySize = null;
        }

        // The app's middleware may have read it already.
        if (request.Body.CanSeek)
        {
            request.Body.Position = 0;
        }
    }

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => _read;
        set => throw new NotSupportedException();
    }

    /// <exception cref="BadHttpRequestException">It is not.</exception>
    public static void RequireWithin(int limit, long length)
    {
        if (length > limit)
        {
            throw new BadHttpRequestException(
                $"The body is larger than Fermata:MaxBodyBytes ({limit} bytes).",
                StatusCodes.Status413PayloadTooLarge
            );
        }
    }

    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        var began = Stopwatch.GetTimestamp();
        var count = await ReadPatientlyAsync(buffer);

        // Waiting uses the patience up, and bytes earn it back.
        _patience += TimeSpan.FromSeconds(count / FewestBytesPerSecond) - Stopwatch.GetElapsedTime(began);
        _patience = TimeSpan.FromTicks(Math.Clamp(_patience.Ticks, 0, _mostPatience.Ticks));
        RequireWithin(_limit, _read += count);
        return count;
    }

    public override Task<int> ReadAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
        ReadAsync(buffer.AsMemory(offset, count), cancellationToken).AsTask();

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override void Flush() => throw new NotSupportedException();

    private async ValueTask<int> ReadPatientlyAsync(Memory<byte> buffer)
    {
        var context = _request.HttpContext;
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted);
        deadline.CancelAfter(_patience);
        try
        {
            return await _request.Body.ReadAsync(buffer, deadline.Token);
        }
        catch (OperationCanceledException) when (!context.RequestAborted.IsCancellationRequested)
        {
            if (HttpProtocol.IsHttp11(_request.Protocol))
            {
                context.Response.Headers.Connection = "close";
            }

            throw new BadHttpRequestException(
                "The body has stalled, or has come at under 8 kB a second, for longer than Fermata:RenderTimeout.",
                StatusCodes.Status408RequestTimeout
            );
        }
    }
}
