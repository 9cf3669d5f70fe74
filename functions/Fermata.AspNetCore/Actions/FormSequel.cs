using Fermata.Bundles;
using Fermata.Http;
using Fermata.Pages;
using Fermata.Protocol;
using Fermata.Requests;
using Fermata.Variants;

namespace Fermata.Actions;

/// <summary>
/// Sends the page that follows a form that was posted without JavaScript. It goes in the same response where it can, as a form's
/// state would not outlast a redirect.
/// </summary>
internal sealed class FormSequel(
    SiteVariants variants,
    InnerRequests requests,
    PageSource pages,
    PageResponder responder
)
{
    /// <summary>Sends a plain form's visitor to the same page by GET. Leading slashes would make it another site's address.</summary>
    public static Refusal Reload(HttpRequest request) =>
        new(RefusalKind.Redirect, "/" + RequestPath.WithQuery(request).TrimStart('/'));

    public async Task SendAsync(PageRequest page, PageRoute route, ActionOutcome outcome, Refusal? refusal)
    {
        var context = page.Context;
        page.FollowPost(outcome.Result);
        if (refusal?.Kind == RefusalKind.Redirect)
        {
            await responder.RefuseAsync(page, refusal);
            return;
        }

        var hasNewUser = await NextUser.ApplyAsync(context);
        var mayHaveNewVariant = refusal is null && outcome.OutdatesRequest && variants.AreDeclared;

        // The page's guard has yet to see that user, and middleware cannot see a session before it is saved.
        var mustReload =
            (refusal is null && hasNewUser && PageHeaders.IsProtected(context))
            || (mayHaveNewVariant && page.Caller?.Request!.HasChangedSession == true)
            || (outcome.HasUsedScope && !Arrival.Of(context).CanBeRepeated);
        if (mustReload)
        {
            await LeadAwayAsync(page, refusal);
        }
        else if (!outcome.HasUsedScope && !mayHaveNewVariant)
        {
            await RenderAsync(page, route, refusal);
        }
        else if (!await TryAfreshAsync(page, route, outcome, refusal))
        {
            await LeadAwayAsync(page, refusal);
        }
    }

    /// <summary>With no render. A failure must still not look like a success.</summary>
    private Task LeadAwayAsync(PageRequest page, Refusal? refusal) =>
        refusal switch
        {
            null => responder.RefuseAsync(page, Reload(page.Context.Request)),
            { IsPassing: true } => responder.RefuseAsync(page, refusal),
            { Kind: RefusalKind.NotFound } => page.Context.FailAsync(StatusCodes.Status404NotFound, "Not found."),
            _ => ActionAnswer.RefuseAsync(page.Context, refusal),
        };

    /// <summary>
    /// Has the app's middleware prepare a new scope, with the cookies that the action has left, and renders the page in that. False
    /// if the middleware now leads to another page or variant.
    /// </summary>
    private async Task<bool> TryAfreshAsync(PageRequest page, PageRoute route, ActionOutcome outcome, Refusal? refusal)
    {
        var context = page.Context;
        var arrival = Arrival.Of(context);
        var isSent = false;
        var rendering = Task.CompletedTask;
        await requests.SendAsync(new(context, NextCookies.Of(context)), Aim, new(AtPageAsync));

        // A failure belongs to the visitor's request, and not to the inner one.
        await rendering;
        return isSent;

        void Aim(HttpRequest request)
        {
            (request.PathBase, request.Path, request.QueryString) = (arrival.PathBase, arrival.Path, arrival.Query);
            request.HttpContext.User = arrival.User;
        }

        async Task AtPageAsync(HttpContext fresh, RequestDelegate _)
        {
            var isSamePage =
                fresh.GetEndpoint()?.Metadata.GetMetadata<PageRoute>()?.Route == route.Route
                && variants.Of(fresh)?.Key == page.Variant.Key
                && variants.IsDraft(fresh) == page.IsDraft;
            if (isSent || !isSamePage)
            {
                return;
            }

            isSent = true;
            var used = context.RequestServices;
            context.RequestServices = outcome.HasUsedScope ? fresh.RequestServices : used;
            rendering = RenderAsync(page, route, refusal);
            await rendering.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await page.LeaveCallsAsync();
            context.RequestServices = used;
        }
    }

    private async Task RenderAsync(PageRequest page, PageRoute route, Refusal? refusal)
    {
        if (refusal is not null)
        {
            await responder.RefuseAsync(page, refusal);
            return;
        }

        var delivery = await pages.SendAsync(page, route);
        if (!delivery.IsSent)
        {
            // The action has run, so the visitor must not be told to try again.
            await responder.RefuseAsync(
                page,
                delivery.Refusal.IsPassing ? Reload(page.Context.Request) : delivery.Refusal
            );
        }
    }
}
