using Fermata.Bundles;
using Fermata.Configuration;
using Fermata.Http;
using Fermata.Pages;
using Fermata.Protocol;
using Fermata.Requests;
using Fermata.Services;

namespace Fermata.Actions;

/// <summary>
/// Answers a POST to a page: checks it, has its action run, and follows that with the page. Only an action that this page imports
/// can run, so whatever guards the page has guarded the action.
/// </summary>
internal sealed class ActionHandler(
    UploadRoom uploads,
    ActionRunner runner,
    ActionAnswer answer,
    FormSequel sequel,
    PageResponder responder,
    Bundle bundle,
    FermataOptions options
)
{
    /// <exception cref="BadHttpRequestException">The action was not run, or its invalidations could not be stored.</exception>
    public async Task HandleAsync(PageRequest page, PageRoute route)
    {
        var context = page.Context;
        var action = context.Request.Headers["Fermata-Action"] is [{ } id] ? Uri.UnescapeDataString(id) : null;
        if (route.IsNotFound && action is null && !context.Request.HasFormContentType)
        {
            await responder.RefuseAsync(page, Refusal.NotFound);
            return;
        }

        SameOrigin.Require(context.Request);
        RequireThisBuild(context.Request);

        if (RouterRequests.SizeAskedAbout(context.Request) is { } size)
        {
            PatientBody.RequireWithin(options.MaxBodyBytes, size);
            return;
        }

        var statusBefore = context.Response.StatusCode;
        using var outcome = await RunAsync(page, route, action);
        if (outcome.Refusal is { Kind: RefusalKind.Unauthorized, Subject: { } method } && !context.Response.HasStarted)
        {
            await TurnAwayAsync(context, page.Caller!.Refusals[method]);
        }

        var redirect = TakeRedirect(context.Response, statusBefore);
        if (redirect is null && IsAnswered(context.Response, outcome, statusBefore))
        {
            return;
        }

        var refusal = redirect ?? Checked(outcome.Refusal, context.Request);
        if (action is null)
        {
            await sequel.SendAsync(page, route, outcome, refusal);
        }
        else if (refusal is null)
        {
            await answer.SendAsync(page, route, outcome);
        }
        else
        {
            await (
                refusal.IsPassing ? responder.RefuseAsync(page, refusal) : ActionAnswer.RefuseAsync(context, refusal)
            );
        }
    }

    /// <summary>A form that keeps its input gets only the status, and stays where it is.</summary>
    private static Task TurnAwayAsync(HttpContext context, GuardRefusal refusal) =>
        RouterRequests.IsSubmit(context.Request)
            ? context.FailAsync(refusal.Status, refusal.Message)
            : refusal.Respond(context);

    /// <summary>A redirect by a guard, or by a call that challenges, becomes the action's own.</summary>
    private static Refusal? TakeRedirect(HttpResponse response, int statusBefore)
    {
        var location = response.Headers.Location;
        var isRedirect = response.StatusCode is >= 300 and < 400 && location.Count > 0;
        if (response.HasStarted || response.StatusCode == statusBefore || !isRedirect)
        {
            return null;
        }

        response.StatusCode = StatusCodes.Status200OK;
        response.Headers.Location = default;
        return new(RefusalKind.Redirect, location);
    }

    /// <summary>Whether one of those has given the response in some other way.</summary>
    private static bool IsAnswered(HttpResponse response, ActionOutcome outcome, int statusBefore) =>
        response.HasStarted
        || outcome.Refusal?.Kind == RefusalKind.Unauthorized
        || (response.StatusCode != statusBefore && CallResponse.IsTurningAway(response.StatusCode, response.Headers));

    private static Refusal? Checked(Refusal? refusal, HttpRequest request) =>
        refusal?.Kind switch
        {
            RefusalKind.UnknownAction => throw new BadHttpRequestException(
                "There is no such action on this page. Reload the page.",
                StatusCodes.Status404NotFound
            ),
            RefusalKind.BadBody => throw new BadHttpRequestException(ActionBody.Unreadable),
            RefusalKind.OtherBuild => FormSequel.Reload(request),
            _ => refusal,
        };

    private void RequireThisBuild(HttpRequest request)
    {
        if (request.Headers["Fermata-Build"] is [{ } build] && build != bundle.Manifest.Build)
        {
            throw new BadHttpRequestException(
                "This page is from another build. Reload it.",
                StatusCodes.Status409Conflict
            );
        }
    }

    private async Task<ActionOutcome> RunAsync(PageRequest page, PageRoute route, string? action)
    {
        var request = page.Context.Request;
        using var share = uploads.Enter();
        var files = HeldFiles.Current.Value = new();
        var keepFor = TimeSpan.Zero;
        try
        {
            var (contentType, body) = await new ActionBody(options).ReadAsync(request, share, files);
            var outcome = await runner.RunAsync(page, route, new(action, contentType, body, files));
            keepFor = files.Length == 0 ? keepFor : NeedOfFiles(outcome);
            return outcome;
        }
        finally
        {
            _ = Task.Delay(keepFor).ContinueWith(_ => files.Dispose(), TaskScheduler.Default);
        }
    }

    /// <summary>Work that an action has not awaited may still read them.</summary>
    private TimeSpan NeedOfFiles(ActionOutcome outcome)
    {
        if (outcome.Refusal?.Kind is RefusalKind.UnknownAction or RefusalKind.BadBody or RefusalKind.Busy)
        {
            return TimeSpan.Zero;
        }

        return outcome.Rest is null ? options.RenderTimeout : options.StreamTimeout;
    }
}
