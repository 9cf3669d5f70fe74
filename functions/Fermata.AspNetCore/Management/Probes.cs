using System.Buffers;
using Fermata.Http;
using Fermata.Pool;

namespace Fermata.Management;

/// <summary>The routes under /_fermata/ that need no key.</summary>
internal static class Probes
{
    private static readonly TimeSpan StreamPause = TimeSpan.FromSeconds(1);

    public static IEnumerable<(string Pattern, RequestDelegate Handler)> Routes =>
        [
            ("/_fermata/health", context => SayAsync(context, "alive")),
            ("/_fermata/ready", ReadyAsync),
            ("/_fermata/stream", StreamAsync),
        ];

    private static Task SayAsync(HttpContext context, string status) =>
        Results.Text($$"""{"status":"{{status}}"}""", "application/json").ExecuteAsync(context);

    /// <summary>Anyone may ask, so Node's stderr, with its paths and stacks, is shown only in Development.</summary>
    private static Task ReadyAsync(HttpContext context)
    {
        var pool = context.RequestServices.GetRequiredService<NodePool>();
        if (pool.HasReadyProcess)
        {
            return SayAsync(context, "ready");
        }

        var isDevelopment = context.RequestServices.GetRequiredService<IHostEnvironment>().IsDevelopment();
        var reason = pool.StartFailure switch
        {
            null => "Node is starting.",
            var failure when isDevelopment => failure,
            _ => "Node failed to start. The log and /_fermata/status say why.",
        };
        return context.FailAsync(StatusCodes.Status503ServiceUnavailable, reason);
    }

    /// <summary>Two parts a second apart, sent as a page is. <c>npm run check</c> finds out from it whether anything buffers.</summary>
    private static async Task StreamAsync(HttpContext context)
    {
        var encoding = Encodings.Choose(context.Request, hasBrotli: false);
        context.Response.ContentType = Responses.Html;
        context.Response.Headers.ContentEncoding = encoding;
        var body = new SplicedBody(context.Response.BodyWriter, GzipPrefix.Empty, encoding is not null);
        context.Response.BodyWriter.Write(body.Opening[^1].Span);
        body.Write("<!DOCTYPE html><p>shell</p>\n"u8);
        await context.Response.BodyWriter.FlushAsync(context.RequestAborted);
        await Task.Delay(StreamPause, context.RequestAborted);
        body.Write("<p>hole</p>\n"u8);
        body.End();
    }

    /// <summary>A keyed route lands here only when it is not mapped, or its own function did not match, so it must never be served from here.</summary>
    public static Task UnknownAsync(HttpContext context)
    {
        var method = context.Request.RouteValues["name"]?.ToString()?.ToLowerInvariant() switch
        {
            "health" or "ready" or "stream" or "status" => HttpMethods.Get,
            "live" or "revalidate" or "prerender" or "render" => HttpMethods.Post,
            _ => null,
        };
        if (method is null || HttpMethods.Equals(method, context.Request.Method))
        {
            return context.FailAsync(StatusCodes.Status404NotFound, "Fermata has no such route.");
        }

        context.Response.Headers.Allow = method;
        return context.FailAsync(StatusCodes.Status405MethodNotAllowed, $"This route takes {method}.");
    }
}
