using System.Runtime.CompilerServices;
using Fermata.Bundles;
using Fermata.Requests;
using Microsoft.AspNetCore.RateLimiting;
using Microsoft.AspNetCore.Routing.Matching;

namespace Fermata.Registration;

/// <summary>An <see cref="InnerRequest"/> uses none of a rate limit's permits, and runs no endpoint but a page's.</summary>
internal sealed class InnerRouting : MatcherPolicy, IEndpointSelectorPolicy
{
    private static readonly Endpoint NoPage = new(
        _ => Task.CompletedTask,
        new(new DisableRateLimitingAttribute()),
        "Not a page"
    );

    // One for each page, as the authorization middleware remembers every endpoint that it meets.
    private static readonly ConditionalWeakTable<Endpoint, Endpoint> Unlimited = [];

    // After those that choose among the app's endpoints, or put others in their place.
    public override int Order => int.MaxValue;

    public bool AppliesToEndpoints(IReadOnlyList<Endpoint> endpoints) => true;

    public Task ApplyAsync(HttpContext httpContext, CandidateSet candidates)
    {
        if (InnerRequest.Of(httpContext) is null)
        {
            return Task.CompletedTask;
        }

        for (var index = 0; index < candidates.Count; index++)
        {
            if (candidates.IsValidCandidate(index))
            {
                var endpoint = Unlimited.GetValue(candidates[index].Endpoint, WithoutLimits);
                candidates.ReplaceEndpoint(index, endpoint, candidates[index].Values);
            }
        }

        return Task.CompletedTask;
    }

    private static Endpoint WithoutLimits(Endpoint endpoint)
    {
        if (endpoint is not RouteEndpoint page || page.Metadata.GetMetadata<PageRoute>() is null)
        {
            return NoPage;
        }

        var metadata = new EndpointMetadataCollection([.. page.Metadata, new DisableRateLimitingAttribute()]);
        return new RouteEndpoint(page.RequestDelegate!, page.RoutePattern, page.Order, metadata, page.DisplayName);
    }
}
