using Fermata.Bundles;
using Fermata.Csp;
using Fermata.Http;
using Fermata.Protocol;
using Fermata.Rendering;
using Fermata.Shells;

namespace Fermata.Pages;

/// <summary>Writes a page's response.</summary>
internal sealed partial class PageSender(
    NodeClient node,
    PageCalls calls,
    StaticSender staticSender,
    ShellProvider shells,
    Bundle bundle,
    ContentSecurityPolicy csp,
    LargeResponses responses,
    ILogger<PageSender> logger
)
{
    public ValueTask<Delivery> SendShellAsync(PageRequest request, PageAddress page, Shell shell, int status)
    {
        if (request.FormState is null && (!shell.Facts.HasHoles || request.Format == PageFormat.StaticData))
        {
            return staticSender.SendAsync(request, shell, status);
        }

        var canResume = request.IsData || (request.Format == PageFormat.Stream && !shell.Html.Plain.IsEmpty);
        return canResume ? ResumeAsync(request, page, shell, status) : RenderAsync(request, page, status, shell);
    }

    /// <summary>Has Node write the response from its first byte, over a shell's tree or with none.</summary>
    public async ValueTask<Delivery> RenderAsync(
        PageRequest request,
        PageAddress page,
        int status,
        Shell? shell = null,
        string? digest = null
    )
    {
        var context = request.Context;
        var mode = request.Format switch
        {
            PageFormat.Whole => "whole",
            PageFormat.Stream => "stream",
            _ => "data",
        };
        var call = calls.For(request, page, mode, shell, digest);
        using var place = await node.AdmitAsync(call, context.RequestAborted);
        if (place is null)
        {
            return Delivery.Refused(Refusal.Busy);
        }

        using var reply = await node.CallAsync(call, context.RequestAborted);
        if (reply.Refusal is not null)
        {
            return Delivery.Refused(reply.Refusal);
        }

        var scripts = reply.Head is { HasOtherScripts: true } head
            ? await WithSharedScriptsAsync(request, head.Scripts, shell)
            : reply.Head?.Scripts;
        var body = Start(request, status, GzipPrefix.Empty, reply.Head?.Link, scripts);
        await RelayAsync(request, page, body, reply, responses.WriteAsync(context, body.Opening).AsTask());
        return Delivery.Sent;
    }

    /// <summary>
    /// A client component's script may run if a shell has the same one, for then it holds nothing of this visitor.
    /// A page with no shell goes by that of the not-found page, which has the root layout's.
    /// </summary>
    private async Task<string> WithSharedScriptsAsync(PageRequest request, string own, Shell? shell)
    {
        if (shell is not { Html.Plain.IsEmpty: false } && bundle.Manifest.NotFound is { Prerender: true } notFound)
        {
            (shell, _, _) = await shells.GetAsync(request.AddressIn(notFound), default, request.Context.RequestAborted);
        }

        return string.Join(
            ' ',
            $"{own} {shell?.Facts.ScriptHashes}".Split(' ', StringSplitOptions.RemoveEmptyEntries).Distinct()
        );
    }

    /// <summary>The fast path: the shell goes out while Node works on the holes, or is still starting.</summary>
    private async ValueTask<Delivery> ResumeAsync(PageRequest request, PageAddress page, Shell shell, int status)
    {
        var context = request.Context;
        var prefix = request.PrefixFrom(shell);
        if (HttpMethods.IsHead(context.Request.Method))
        {
            Start(request, status, GzipPrefix.Empty, shell.Facts.Link, shell.Facts.ScriptHashes);
            return Delivery.Sent;
        }

        var call = calls.For(request, page, request.IsData ? "data" : "resume", shell);
        using var place = await node.AdmitAsync(call, context.RequestAborted);
        if (place is null)
        {
            return Delivery.Refused(Refusal.Busy);
        }

        var body = Start(request, status, prefix, shell.Facts.Link, shell.Facts.ScriptHashes);
        // Not awaited yet: with a large shell and a slow reader, the flush can take longer than the holes.
        var flushing = SendOpeningAsync(context, body);
        using var reply = await node.CallAsync(call, context.RequestAborted);
        await RelayAsync(request, page, body, reply, flushing);
        return Delivery.Sent;
    }

    private async Task SendOpeningAsync(HttpContext context, SplicedBody body)
    {
        await responses.WriteAsync(context, body.Opening);
        await context.Response.BodyWriter.FlushAsync(context.RequestAborted);
    }

    private SplicedBody Start(PageRequest request, int status, GzipPrefix prefix, string? link, string? scriptHashes)
    {
        var response = request.Context.Response;
        var encoding = Encodings.Choose(request.Context.Request, hasBrotli: false);
        PageHeaders.Set(request, status, encoding, link);
        if (!request.IsData)
        {
            csp.Apply(response, scriptHashes, request.Nonce);
        }

        return new(response.BodyWriter, prefix, encoding is not null, request.Preamble);
    }

    private async Task RelayAsync(
        PageRequest request,
        PageAddress page,
        SplicedBody body,
        NodeReply reply,
        Task flushing
    )
    {
        var context = request.Context;
        try
        {
            await flushing.WaitAsync(reply.Deadline);
            if (reply.Refusal is null)
            {
                await body.RelayAsync(reply.ReadAsync, reply.Deadline);
                body.End();
                return;
            }
        }
        // RequestAborted cannot tell a deadline from a disconnect: Kestrel fires it for any flush that is cancelled.
        catch (OperationCanceledException) when (reply.IsOverdue)
        {
            LogTooSlow(page.Route.Route);
            context.Abort();
            return;
        }
        catch (IOException)
        {
            context.RequestAborted.ThrowIfCancellationRequested();
        }

        LogCutShort(page.Route.Route);
        if (request.Format == PageFormat.Whole)
        {
            // Nothing there would fetch the rest, so it must not look whole.
            context.Abort();
            return;
        }

        // Without Node's end mark the browser knows that holes are missing, and fetches them itself.
        body.Write(request.IsData ? [] : "</body></html>"u8);
        body.End();
    }

    [LoggerMessage(
        500,
        LogLevel.Warning,
        "A response for {Route} was cut short, because Node was lost or unavailable."
    )]
    private partial void LogCutShort(string route);

    [LoggerMessage(
        501,
        LogLevel.Warning,
        "A response for {Route} was not finished by its deadline, and its connection is closed."
    )]
    private partial void LogTooSlow(string route);
}
