using Fermata.Http;
using Fermata.Storage;
using Microsoft.AspNetCore.Http.Features;

namespace Fermata.Management;

/// <summary>What is done around every request that Fermata answers.</summary>
internal static partial class RequestGuard
{
    public static RequestDelegate Around(RequestDelegate handler) => context => RunAsync(context, handler);

    /// <summary>Turns a failure into a status where it still can: a proxy may repeat a request whose connection just broke.</summary>
    public static async Task RunAsync(HttpContext context, RequestDelegate handler)
    {
        var headers = context.Response.Headers;
        headers.XContentTypeOptions = "nosniff";
        headers.TryAdd("Referrer-Policy", "strict-origin-when-cross-origin");
        context.Response.OnStarting(KeepCachesSafe, headers);
        try
        {
            await handler(context);
            // Kestrel sends what is left together with the end of the response. A stream that middleware has put in its place would not.
            if (
                !ReferenceEquals(context.Features.Get<IHttpResponseBodyFeature>(), context.Features)
                && context.Response.BodyWriter is not { CanGetUnflushedBytes: true, UnflushedBytes: 0 }
            )
            {
                await context.Response.BodyWriter.FlushAsync(context.RequestAborted);
            }
        }
        catch (LargeResponses.StalledException)
        {
            context.Abort();
        }
        catch (Exception exception)
            when (context.RequestAborted.IsCancellationRequested
                && exception is (OperationCanceledException or IOException)
            )
        {
            context.Abort();
        }
        catch (Exception exception)
        {
            var (status, reason) = exception switch
            {
                BadHttpRequestException bad => (bad.StatusCode, bad.Message),
                FragmentException fragment => (fragment.StatusCode, fragment.Message),
                StorageException => (
                    StatusCodes.Status503ServiceUnavailable,
                    "Blob Storage is unavailable. Try again."
                ),
                _ => (StatusCodes.Status500InternalServerError, "Something went wrong."),
            };
            if (exception is not (BadHttpRequestException or FragmentException or StorageException))
            {
                var logger = context
                    .RequestServices.GetRequiredService<ILoggerFactory>()
                    .CreateLogger("Fermata.Triggers");
                LogFailed(logger, context.GetEndpoint()?.DisplayName, exception);
            }

            if (context.Response.HasStarted || context.Response.BodyWriter.UnflushedBytes > 0)
            {
                context.Abort();
                return;
            }

            headers.ContentEncoding = default;
            headers.ContentLength = null;
            headers.ETag = default;
            await context.FailAsync(status, reason);
        }
    }

    /// <summary>Runs after all middleware has had its say.</summary>
    private static Task KeepCachesSafe(object state)
    {
        var headers = (IHeaderDictionary)state;
        // Front Door keeps a response that says nothing for days.
        headers.TryAdd("Cache-Control", "no-store");
        if (headers.SetCookie.Count > 0)
        {
            headers.CacheControl = headers
                .CacheControl.ToString()
                .Replace("public", "private", StringComparison.Ordinal);
        }

        return Task.CompletedTask;
    }

    [LoggerMessage(600, LogLevel.Error, "A request to {Endpoint} failed.")]
    private static partial void LogFailed(ILogger logger, string? endpoint, Exception exception);
}
