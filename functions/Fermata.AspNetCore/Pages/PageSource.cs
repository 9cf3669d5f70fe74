using Fermata.Bundles;
using Fermata.Freshness;
using Fermata.Http;
using Fermata.Protocol;
using Fermata.Shells;

namespace Fermata.Pages;

/// <summary>Decides what a page is sent from: its shell, or a render for this request alone.</summary>
internal sealed class PageSource(
    ShellProvider shells,
    PageSender sender,
    CdnSender cdn,
    Bundle bundle,
    Invalidations invalidations
)
{
    /// <summary>The page that the request's URL names.</summary>
    public ValueTask<Delivery> SendAsync(PageRequest request, PageRoute route)
    {
        if (route.IsNotFound || request.WantsNotFound)
        {
            return new(Delivery.Refused(Refusal.NotFound));
        }

        var page = request.AddressIn(route);
        return TempDataPages.MustBeHeld(request)
            ? SendHeldAsync(request, page)
            : SendAsync(request, page, StatusCodes.Status200OK);
    }

    public async ValueTask<Delivery> SendAsync(PageRequest request, PageAddress page, int status)
    {
        var context = request.Context;
        var hasShell = page.Route.Prerender && !request.IsDraft;
        if (page.Route.Cdn > 0 && request.IsData)
        {
            context.Response.Headers[CdnSender.BuildHeader] = bundle.Manifest.Build;
        }

        // A prefetch is kept in the browser, where it would outlast the visitor's right to see it.
        if (request.Format == PageFormat.StaticData && (!hasShell || PageHeaders.IsProtected(context)))
        {
            context.Response.StatusCode = StatusCodes.Status204NoContent;
            context.Response.Headers.CacheControl = Responses.Unkept;
            return Delivery.Sent;
        }

        if (!hasShell)
        {
            if (page.Route.Live)
            {
                await invalidations.CatchUpAsync(request.SeenInvalidation);
            }

            PageHeaders.SetCacheStatus(context.Response, CacheResult.Bypass);
            return await sender.RenderAsync(request, page, status);
        }

        var (shell, refusal, cache) = await shells.GetAsync(page, request.SeenInvalidation, context.RequestAborted);
        // A 404 tells how the page that was asked for fared, not the not-found page.
        if (!context.Response.Headers.ContainsKey("Cache-Status"))
        {
            PageHeaders.SetCacheStatus(context.Response, cache);
        }

        if (shell is null)
        {
            return Delivery.Refused(refusal!);
        }

        return CdnSender.Suits(request, page, shell)
            ? await cdn.SendAsync(request, page, shell)
            : await sender.SendShellAsync(request, page, shell, status);
    }

    private ValueTask<Delivery> SendHeldAsync(PageRequest request, PageAddress page) =>
        TempDataPages.HoldAsync(request, () => SendAsync(request, page, StatusCodes.Status200OK));
}
