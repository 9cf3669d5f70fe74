using Fermata.Live;
using Fermata.Management;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Http.Timeouts;
using Microsoft.AspNetCore.RateLimiting;
using Microsoft.AspNetCore.Routing.Patterns;

namespace Fermata.Registration;

/// <summary>
/// The endpoint that live pages ask. Its token is its only guard, and it skips the middleware after routing: a waiting tab must
/// not hold a scope or a rate limit's permit, nor keep a session alive.
/// </summary>
internal sealed class LiveRoute(EndpointBuilder endpoint) : IEndpointConventionBuilder
{
    public static Endpoint Build(IServiceProvider services)
    {
        var live = new Lazy<LiveEndpoint>(services.GetRequiredService<LiveEndpoint>);
        var handler = RequestGuard.Around(context => live.Value.HandleAsync(context));
        var endpoint = new RouteEndpointBuilder(handler, RoutePatternFactory.Parse(LiveEndpoint.Path), order: -2)
        {
            DisplayName = LiveEndpoint.Path,
            Metadata =
            {
                new HttpMethodMetadata([HttpMethods.Post]),
                new AllowAnonymousAttribute(),
                new DisableRateLimitingAttribute(),
                new DisableRequestTimeoutAttribute(),
                new DisableHttpMetricsAttribute(),
                new SuppressLinkGenerationMetadata(),
            },
        };
        new LiveRoute(endpoint).ShortCircuit();
        return endpoint.Build();
    }

    public void Add(Action<EndpointBuilder> convention) => convention(endpoint);
}
