using System.Diagnostics;
using Fermata.Configuration;
using Microsoft.AspNetCore.Http.Features;

namespace Fermata.Http;

internal static class RequestBody
{
    // Below what a poor mobile connection sends. The server's own minimum is an average, which a fast start satisfies for hours.
    private const double FewestBytesPerSecond = 8 * 1024;

    /// <exception cref="BadHttpRequestException">413, as soon as the body is known to be over the limit. 408 if it stalls.</exception>
    public static async Task<ReadOnlyMemory<byte>> ReadAsync(
        HttpRequest request,
        FermataOptions options,
        UploadRoom.Share? share = null,
        int? limit = null
    )
    {
        limit ??= options.MaxBodyBytes;
        if (request.HttpContext.Features.Get<IHttpMaxRequestBodySizeFeature>() is { IsReadOnly: false } serverLimit)
        {
            serverLimit.MaxRequestBodySize = null;
        }

        // The app's middleware may have read it already.
        if (request.Body.CanSeek)
        {
            request.Body.Position = 0;
        }

        var body = new MemoryStream();
        var buffer = new byte[Math.Clamp(request.ContentLength ?? long.MaxValue, 256, 16 * 1024)];
        var patience = options.RenderTimeout;
        while (Math.Max(request.ContentLength ?? 0, body.Length) <= limit)
        {
            var began = Stopwatch.GetTimestamp();
            var count = await ReadWithinAsync(request, buffer, patience);

            // Waiting uses the patience up, and bytes earn it back.
            patience += TimeSpan.FromSeconds(count / FewestBytesPerSecond) - Stopwatch.GetElapsedTime(began);
            patience = TimeSpan.FromTicks(Math.Clamp(patience.Ticks, 0, options.RenderTimeout.Ticks));
            if (count == 0)
            {
                return body.GetBuffer().AsMemory(0, (int)body.Length);
            }

            if (share is not null)
            {
                await share.GrowToAsync(body.Length + count, request.HttpContext.RequestAborted);
            }

            body.Write(buffer, 0, count);
        }

        throw new BadHttpRequestException(
            $"The body is larger than Fermata:MaxBodyBytes ({limit} bytes).",
            StatusCodes.Status413PayloadTooLarge
        );
    }

    private static async Task<int> ReadWithinAsync(HttpRequest request, byte[] buffer, TimeSpan patience)
    {
        var context = request.HttpContext;
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted);
        deadline.CancelAfter(patience);
        try
        {
            return await request.Body.ReadAsync(buffer, deadline.Token);
        }
        catch (OperationCanceledException) when (!context.RequestAborted.IsCancellationRequested)
        {
            if (HttpProtocol.IsHttp11(request.Protocol))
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
