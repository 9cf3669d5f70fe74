using System.Buffers;
using System.Text.Json;
using Fermata.Bundles;
using Fermata.Http;
using Fermata.Pages;
using Fermata.Protocol;
using Fermata.Rendering;

namespace Fermata.Actions;

/// <summary>
/// Answers an action that a script has posted: a line of JSON, the result, and the page as it now is.
/// render-bundle/src/browser/action.ts reads it.
/// </summary>
internal sealed class ActionAnswer(PageSource pages, LargeResponses responses)
{
    public async Task SendAsync(PageRequest request, PageRoute route, ActionOutcome outcome)
    {
        // Only the router names its shell. Any other caller gets the result alone.
        if (request.KnownShell is null)
        {
            await responses.SendAsync(request.Context, outcome.Result, Responses.PageData);
            return;
        }

        if (outcome.Rest is { } rest)
        {
            await StreamAsync(request.Context, outcome, rest);
            return;
        }

        var hasLeftPage = request.Context.Request.Headers[RouterRequests.PartHeader] == "result";
        if (!hasLeftPage && outcome is { KeepsPage: false, OutdatesRequest: false, HasUsedScope: false })
        {
            request.Preamble = Opening(outcome, hasPage: true);
            var delivery = await pages.SendAsync(request, route);
            if (delivery.IsSent)
            {
                return;
            }
        }

        // Unless the page is kept, the router asks for it, and so meets whatever has refused it here.
        await responses.SendAsync(request.Context, Opening(outcome, hasPage: false), Responses.PageData);
    }

    private static byte[] Opening(ActionOutcome outcome, bool hasPage)
    {
        var head = new Head(outcome.Rest is null ? outcome.Result.Length : null, hasPage, outcome.KeepsPage);
        return
        [
            .. JsonSerializer.SerializeToUtf8Bytes(head, ActionJson.Default.Head),
            (byte)'\n',
            .. outcome.Result.Span,
        ];
    }

    private static async Task StreamAsync(HttpContext context, ActionOutcome outcome, NodeReply rest)
    {
        context.Response.ContentType = Responses.PageData;
        context.Response.BodyWriter.Write(Opening(outcome, hasPage: false));
        var body = new SplicedBody(context.Response.BodyWriter, GzipPrefix.Empty, gzip: false);
        try
        {
            await body.RelayAsync(
                () => new(rest.ReadAsync().AsTask().WaitAsync(context.RequestAborted)),
                rest.Deadline
            );
        }
        catch (Exception exception) when (exception is IOException or OperationCanceledException)
        {
            // Flight that ends early fails in the browser by itself. A broken connection could have a proxy post again.
            context.RequestAborted.ThrowIfCancellationRequested();
        }
    }

    public static async Task RefuseAsync(HttpContext context, Refusal refusal)
    {
        var headers = context.Response.Headers;
        switch (refusal.Kind)
        {
            case RefusalKind.Redirect:
                headers["Fermata-Redirect"] = refusal.Location;
                break;
            case RefusalKind.NotFound:
                headers["Fermata-Not-Found"] = "true";
                break;
            default:
                headers["Fermata-Digest"] = Uri.EscapeDataString(refusal.Digest!);
                await context.FailAsync(
                    StatusCodes.Status500InternalServerError,
                    $"Something went wrong (reference {refusal.Digest})."
                );
                break;
        }
    }

    /// <param name="ResultLength">Null for a result that streams, and so takes all the rest.</param>
    /// <param name="HasPage">Whether the page's data follows the result.</param>
    /// <param name="KeepsPage">Whether the router is to leave the page as it is.</param>
    internal sealed record Head(int? ResultLength, bool HasPage, bool KeepsPage);
}
