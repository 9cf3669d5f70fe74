using System.Collections.Concurrent;
using Fermata.Bundles;
using Microsoft.AspNetCore.Routing.Matching;

namespace Fermata.Registration;

/// <summary>Warns when a route of the app's takes a URL that a page fits at least as well. Only routing can tell that for sure.</summary>
internal sealed partial class HiddenPages(ILogger<HiddenPages> logger) : MatcherPolicy, IEndpointSelectorPolicy
{
    private readonly ConcurrentDictionary<string, bool> _told = new();

    // After those that choose among the app's endpoints, and before ours that put others in their place.
    public override int Order => int.MaxValue - 1;

    public bool AppliesToEndpoints(IReadOnlyList<Endpoint> endpoints) =>
        endpoints.Any(IsPage) && endpoints.Any(IsOfApp);

    public Task ApplyAsync(HttpContext httpContext, CandidateSet candidates)
    {
        var valid = Enumerable
            .Range(0, candidates.Count)
            .Where(candidates.IsValidCandidate)
            .Select(index => candidates[index].Endpoint)
            .ToList();
        if (
            HttpMethods.IsGet(httpContext.Request.Method)
            && valid is [var winner, ..]
            && IsOfApp(winner)
            && valid.Find(IsPage) is RouteEndpoint page
            && page.RoutePattern.InboundPrecedence
                <= ((winner as RouteEndpoint)?.RoutePattern.InboundPrecedence ?? decimal.MaxValue)
            && _told.TryAdd(page.DisplayName!, true)
        )
        {
            LogHidden(page.DisplayName!, winner.DisplayName);
        }

        return Task.CompletedTask;
    }

    private static bool IsPage(Endpoint endpoint) =>
        endpoint.Metadata.GetMetadata<PageRoute>() is { IsNotFound: false };

    private static bool IsOfApp(Endpoint endpoint) => endpoint.Metadata.GetMetadata<SiteEndpoints.Own>() is null;

    [LoggerMessage(
        511,
        LogLevel.Warning,
        "The page {Page} is not served, because the app's own route {Route} comes first. Remove or rename one of them."
    )]
    private partial void LogHidden(string page, string? route);
}
