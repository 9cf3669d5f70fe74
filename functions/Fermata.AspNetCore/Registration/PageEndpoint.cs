using Fermata.Actions;
using Fermata.Bundles;
using Fermata.Configuration;
using Fermata.Pages;
using Fermata.Protocol;
using Fermata.Requests;
using Fermata.Variants;
using Microsoft.AspNetCore.OutputCaching;

namespace Fermata.Registration;

/// <summary>Where a request for a page ends, once the app's middleware and endpoint filters have let it through.</summary>
internal sealed partial class PageEndpoint(
    PageResponder responder,
    ActionHandler actions,
    SiteVariants variants,
    Crawlers crawlers,
    FermataOptions options,
    ILogger<PageEndpoint> logger
)
{
    private bool _hasWarnedOfPathBase;

    public Task HandleAsync(HttpContext context, PageRoute route)
    {
        // The app's output cache ignores Cache-Control. Where it comes before routing, it cannot see the endpoint's refusal either.
        context.Features.Get<IOutputCacheFeature>()?.Context.AllowCacheStorage = false;
        if (
            context.Request.PathBase.HasValue
            && options.PathBase.Length == 0
            && Arrival.Of(context).PathBase.HasValue
            && !Interlocked.Exchange(ref _hasWarnedOfPathBase, true)
        )
        {
            LogPathBase();
        }

        if (InnerRequest.Of(context) is { } inner)
        {
            return inner.AtPage(context, arrived => AnswerAsync(arrived, route));
        }

        return AnswerAsync(context, route);
    }

    private async Task AnswerAsync(HttpContext context, PageRoute route)
    {
        if (variants.Of(context) is not { } variant)
        {
            // Even the not-found page is some variant's. The app's status pages may fill this in.
            context.Response.StatusCode = StatusCodes.Status404NotFound;
            return;
        }

        var request = new PageRequest(context, crawlers) { Variant = variant, IsDraft = variants.IsDraft(context) };
        try
        {
            await SendAsync(request, route);
            if (request.Caller?.HoldsRequest == true)
            {
                await context.Response.BodyWriter.FlushAsync(context.RequestAborted);
            }
        }
        finally
        {
            await request.LeaveCallsAsync();
        }
    }

    private Task SendAsync(PageRequest request, PageRoute route)
    {
        var http = request.Context.Request;

        // A catch-all would take /docs//private for /docs/private, while middleware that guards that path would not.
        if (http.Path.Value?.Contains("//", StringComparison.Ordinal) == true)
        {
            return responder.RefuseAsync(request, Refusal.NotFound);
        }

        return HttpMethods.IsPost(http.Method)
            ? actions.HandleAsync(request, route)
            : responder.SendAsync(request, route);
    }

    [LoggerMessage(
        510,
        LogLevel.Error,
        "A page was asked for under a path base, but its scripts and styles are at the root of the host. Set Fermata:PathBase to it."
    )]
    private partial void LogPathBase();
}
