using Fermata.Bundles;
using Microsoft.AspNetCore.Routing.Matching;

namespace Fermata.Registration;

/// <summary>Also gives a page's route values the names that they had up to 0.3.0: <c>p1</c> for the second segment.</summary>
internal sealed class PositionalValues : MatcherPolicy, IEndpointSelectorPolicy
{
    public override int Order => 0;

    public bool AppliesToEndpoints(IReadOnlyList<Endpoint> endpoints) =>
        endpoints.Any(endpoint => endpoint.Metadata.GetMetadata<PageRoute>()?.HasParameters == true);

    public Task ApplyAsync(HttpContext httpContext, CandidateSet candidates)
    {
        for (var index = 0; index < candidates.Count; index++)
        {
            var route = candidates[index].Endpoint?.Metadata.GetMetadata<PageRoute>();
            if (route is null || candidates[index].Values is not { } values)
            {
                continue;
            }

            foreach (var (name, position) in route.Positions())
            {
                if (values.TryGetValue(name, out var value))
                {
                    values.TryAdd($"p{position}", value);
                }
            }
        }

        return Task.CompletedTask;
    }
}
