using System.Diagnostics;
using Fermata.Http;
using Fermata.Storage;
using Microsoft.Azure.Functions.Worker;

namespace Fermata.Triggers;

/// <summary>What every one of Fermata's functions does around its work.</summary>
internal static partial class Invocation
{
    /// <summary>Turns a failure into a status where it still can: the host would repeat a request whose connection just broke.</summary>
    public static async Task RunAsync(HttpRequest request, FunctionContext function, RequestDelegate handler)
    {
        var context = request.HttpContext;
        // The worker starts an activity only when an exporter listens. Node and the log want the host's trace regardless.
        using var trace = Activity.Current is null
            ? new Activity("fermata.request").SetParentId(function.TraceContext.TraceParent).Start()
            : null;
        // A disconnect reaches us as a closed connection, as the host's cancel message, or both.
        using var aborted = CancellationTokenSource.CreateLinkedTokenSource(
            context.RequestAborted,
            function.CancellationToken
        );
        context.RequestAborted = aborted.Token;
        var headers = context.Response.Headers;
        headers.XContentTypeOptions = "nosniff";
        headers["Referrer-Policy"] = "strict-origin-when-cross-origin";
        context.Response.OnStarting(KeepCachesSafe, headers);
        try
        {
            await handler(context);
        }
        catch (Exception exception)
            when (aborted.IsCancellationRequested && exception is (OperationCanceledException or IOException))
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
                LogFailed(function.GetLogger("Fermata.Triggers"), context.GetEndpoint()?.DisplayName, exception);
            }

            if (context.Response.HasStarted || context.Response.BodyWriter.UnflushedBytes > 0)
            {
                context.Abort();
                return;
            }

            (headers.ContentEncoding, headers.ContentLength, headers.ETag) = (default, null, default);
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
