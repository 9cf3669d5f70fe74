using System.Text;
using System.Text.Json;
using Fermata.Actions;
using Fermata.Configuration;
using Fermata.Contracts;
using Fermata.Http;
using Fermata.Services;
using Fermata.Variants;
using Microsoft.AspNetCore.OutputCaching;

namespace Fermata.Queries;

/// <summary>Answers a [ReactQuery], in the request's own scope and with no part for Node. render-bundle/src/browser/query.ts asks.</summary>
internal sealed class QueryEndpoint(
    MethodRunner runner,
    SiteVariants variants,
    UploadRoom uploads,
    LargeResponses responses,
    IHostApplicationLifetime lifetime,
    FermataOptions options
)
{
    // No type that middleware compresses, as that would hold the parts of a stream back.
    private const string ContentType = "application/x-fermata-query";

    private static readonly ReadOnlyMemory<byte> EndOfLine = "\n"u8.ToArray();

    /// <summary>Also for a query that this build does not have.</summary>
    public Task SendOutdatedAsync(HttpContext context) =>
        RefuseAsync(context, StatusCodes.Status409Conflict, "This page is out of date. Please reload it.", "outdated");

    public async Task HandleAsync(HttpContext context, ServiceMethod method, string mark)
    {
        context.Features.Get<IOutputCacheFeature>()?.Context.AllowCacheStorage = false;

        // No link, form or image can send that header. A script of another origin could, if the app's CORS policy lets it.
        SameOrigin.Require(context.Request);
        if (context.Request.Headers[QueryResponses.Header] is not [{ } asked])
        {
            throw new BadHttpRequestException("A query is asked through fermata:queries.");
        }

        if (asked != mark)
        {
            await SendOutdatedAsync(context);
            return;
        }

        if (variants.Of(context) is null)
        {
            await RefuseAsync(context, StatusCodes.Status404NotFound, "Not found.", "not-found");
            return;
        }

        await SendAsync(context, await RunAsync(context, method));
    }

    private static void Start(HttpResponse response, int status)
    {
        response.StatusCode = status;
        response.ContentType = ContentType;
        response.Headers[QueryResponses.Header] = "1";
    }

    /// <summary>JSON has line breaks only where a converter has indented it, and there a space does as well.</summary>
    private static ReadOnlyMemory<byte> OnOneLine(ReadOnlyMemory<byte> answer)
    {
        if (!answer.Span.Contains((byte)'\n'))
        {
            return answer;
        }

        var line = answer.ToArray();
        line.AsSpan().Replace((byte)'\n', (byte)' ');
        return line;
    }

    private async Task<CallOutcome> RunAsync(HttpContext context, ServiceMethod method)
    {
        using var share = uploads.Enter();
        var arguments = await ReadArgumentsAsync(context.Request, share);

        using var deadline = method.IsCancellable ? StartDeadline(context, method) : null;
        var cancellation = deadline?.Token ?? default;
        try
        {
            return await runner.RunAsync(
                new(method, arguments, context.RequestServices, context)
                {
                    Cancellation = cancellation,
                    IsAtEndpoint = true,
                    SendPart = method.Streams ? (part, stop) => SendPartAsync(context, part, stop) : null,
                }
            );
        }
        catch (Exception exception) when (exception is not LargeResponses.StalledException)
        {
            return runner.Failure(
                method.Name,
                exception,
                cancellation.CanBeCanceled ? cancellation : context.RequestAborted
            );
        }
    }

    private CancellationTokenSource StartDeadline(HttpContext context, ServiceMethod method)
    {
        // A stream may last minutes, and would hold a stop up for as long.
        var stopping = method.Streams ? lifetime.ApplicationStopping : default;
        var deadline = CancellationTokenSource.CreateLinkedTokenSource(context.RequestAborted, stopping);
        deadline.CancelAfter(method.Streams ? options.StreamTimeout : options.RenderTimeout);
        return deadline;
    }

    private async ValueTask<ReadOnlyMemory<byte>> ReadArgumentsAsync(HttpRequest request, UploadRoom.Share share)
    {
        var json = HttpMethods.IsPost(request.Method)
            ? await RequestBody.ReadAsync(request, options, share)
            : Encoding.UTF8.GetBytes(request.Query["a"].ToString());
        if (json.Length > options.MaxActionValues)
        {
            new ActionBody(options).CountValues(json.Span);
        }
        try
        {
            var reader = new Utf8JsonReader(json.Span, new JsonReaderOptions { MaxDepth = Wire.MaxDepth + 1 });
            if (json.Span is [(byte)'[', ..] && reader.Read() && reader.TrySkip())
            {
                return json;
            }
        }
        catch (JsonException)
        {
            // It is refused below.
        }

        throw new BadHttpRequestException(
            $"The arguments of a query are a JSON array, at most {Wire.MaxDepth} levels deep."
        );
    }

    private async ValueTask SendPartAsync(
        HttpContext context,
        ReadOnlyMemory<byte> part,
        CancellationToken cancellation
    )
    {
        if (!context.Response.HasStarted)
        {
            Start(context.Response, StatusCodes.Status200OK);
        }

        await responses.WriteAsync(context, [OnOneLine(part), EndOfLine]);
        var flushing = context.Response.BodyWriter.FlushAsync(cancellation);
        var hasWaited = !flushing.IsCompleted;
        await flushing;

        // A source that never waits would keep its thread, also from the callback that tells it that its reader has gone.
        if (!hasWaited)
        {
            await Task.Yield();
        }
    }

    private Task RefuseAsync(HttpContext context, int status, string message, string code) =>
        SendAsync(context, new(Answer.Expected(new(message, code), form: null), status));

    private async Task SendAsync(HttpContext context, CallOutcome outcome)
    {
        var line = OnOneLine(outcome.Answer);
        if (!context.Response.HasStarted)
        {
            Start(context.Response, outcome.Status);
            context.Response.ContentLength = line.Length + EndOfLine.Length;
        }

        await responses.WriteAsync(context, [line, EndOfLine]);
        await responses.EndAsync(context);
    }
}
