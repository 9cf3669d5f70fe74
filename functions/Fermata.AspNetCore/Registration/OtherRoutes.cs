using Fermata.Bundles;
using Fermata.Configuration;
using Fermata.Http;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Routing.Matching;

namespace Fermata.Registration;

/// <summary>
/// Keeps the browser's router from running a route of the app's that is no page, such as a Razor page behind a link. The router is
/// told that there is no data, and has the browser load the URL: so the route runs once, and never for a hover.
/// </summary>
internal sealed class OtherRoutes(HostTraits host) : MatcherPolicy, IEndpointSelectorPolicy
{
    private static readonly Endpoint NoData = new(AnswerAsync, new(new AllowAnonymousAttribute()), "Not a page");

    // After those that choose among the app's endpoints, or put others in their place.
    public override int Order => int.MaxValue;

    /// <summary>For a pipeline of the site's own, which can have middleware after routing.</summary>
    public static void Replace(HttpContext context)
    {
        if (IsNoPage(context.GetEndpoint()) && IsOfRouter(context))
        {
            context.SetEndpoint(NoData);
        }
    }

    public bool AppliesToEndpoints(IReadOnlyList<Endpoint> endpoints) => !host.OwnPipeline && endpoints.Any(IsNoPage);

    public Task ApplyAsync(HttpContext httpContext, CandidateSet candidates)
    {
        if (!IsOfRouter(httpContext))
        {
            return Task.CompletedTask;
        }

        for (var index = 0; index < candidates.Count; index++)
        {
            if (candidates.IsValidCandidate(index) && IsNoPage(candidates[index].Endpoint))
            {
                candidates.ReplaceEndpoint(index, NoData, candidates[index].Values);
            }
        }

        return Task.CompletedTask;
    }

    private static bool IsOfRouter(HttpContext context) => RouterRequests.FollowsRedirects(context.Request);

    private static bool IsNoPage(Endpoint? endpoint) =>
        endpoint is not null && endpoint.Metadata.GetMetadata<PageRoute>() is null;

    private static Task AnswerAsync(HttpContext context)
    {
        context.Response.StatusCode = StatusCodes.Status204NoContent;
        context.Response.Headers.CacheControl = Responses.Unkept;
        return Task.CompletedTask;
    }
}
