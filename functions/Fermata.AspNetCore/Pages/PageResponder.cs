using Fermata.Bundles;
using Fermata.Http;
using Fermata.Protocol;
using Microsoft.AspNetCore.Diagnostics;

namespace Fermata.Pages;

/// <summary>Answers with the page if it can be had, else with a redirect, the not-found page or the error page.</summary>
internal sealed class PageResponder(PageSource pages, PageSender sender, Bundle bundle)
{
    public async Task SendAsync(PageRequest request, PageRoute route)
    {
        var delivery = await pages.SendAsync(request, route);
        if (!delivery.IsSent)
        {
            await RefuseAsync(request, delivery.Refusal);
        }
    }

    public async Task RefuseAsync(PageRequest request, Refusal refusal)
    {
        var context = request.Context;
        context.Response.Headers.Remove(CdnSender.BuildHeader);
        await request.LeaveCallsAsync();
        switch (refusal.Kind)
        {
            case RefusalKind.Redirect:
                context.Response.StatusCode = HttpMethods.IsPost(context.Request.Method)
                    ? StatusCodes.Status303SeeOther
                    : refusal.Status;
                context.Response.Headers.Location = refusal.Location;
                break;

            case RefusalKind.Unauthorized:
                await request.Caller!.Refusals[refusal.Subject!].Respond(context);
                break;

            case RefusalKind.NotFound:
                await SendNotFoundAsync(request);
                break;

            case RefusalKind.Error:
                await SendErrorAsync(request, refusal.Digest);
                break;

            default:
                await context.FailAsync(
                    StatusCodes.Status503ServiceUnavailable,
                    "The site is busy. Please try again in a moment."
                );
                break;
        }
    }

    private async Task SendNotFoundAsync(PageRequest request)
    {
        // The app's status pages fill in a response that has no body. The router can show only ours.
        var hasStatusPages = request.Context.Features.Get<IStatusCodePagesFeature>()?.Enabled == true;
        if (hasStatusPages && !bundle.Manifest.HasNotFoundPage && !request.WantsNotFound)
        {
            request.Context.Response.StatusCode = StatusCodes.Status404NotFound;
            return;
        }

        var delivery = await pages.SendAsync(
            request,
            request.AddressIn(bundle.Manifest.NotFound),
            StatusCodes.Status404NotFound
        );
        if (delivery.IsSent)
        {
            return;
        }

        if (delivery.Refusal.Kind is RefusalKind.Redirect or RefusalKind.Unauthorized)
        {
            await RefuseAsync(request, delivery.Refusal);
            return;
        }

        await request.Context.FailAsync(StatusCodes.Status404NotFound, "Not found.");
    }

    /// <summary>The error page takes the not-found page's place in the root layout, which may be the very thing that fails.</summary>
    private async Task SendErrorAsync(PageRequest request, string? digest)
    {
        const int Status = StatusCodes.Status500InternalServerError;
        var here = request.AddressIn(bundle.Manifest.NotFound) with
        {
            Path = request.Context.Request.Path.ToUriComponent(),
        };
        if (!request.IsData)
        {
            var delivery = await sender.RenderAsync(request, here, Status, digest: digest);
            if (delivery.IsSent)
            {
                return;
            }
        }

        await request.Context.FailAsync(Status, $"Something went wrong (reference {digest}).");
    }
}
