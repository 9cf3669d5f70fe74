using Fermata.Configuration;
using Fermata.Management;
using Fermata.Registration;

namespace Microsoft.AspNetCore.Builder;

/// <summary>Adds Fermata to an ASP.NET Core app.</summary>
/// <example>
/// <code>
/// builder.AddFermata();
/// var app = builder.Build();
/// app.MapFermata();
/// </code>
/// </example>
public static class FermataExtensions
{
    /// <summary>Registers the engine. Its settings are those that the app has when it is built.</summary>
    public static WebApplicationBuilder AddFermata(this WebApplicationBuilder builder)
    {
        FermataServices.Add(builder, new HostTraits());
        return builder;
    }

    /// <summary>Maps the pages, their assets and the health routes. Pages yield to the app's own routes.</summary>
    public static IEndpointConventionBuilder MapFermata(this IEndpointRouteBuilder endpoints)
    {
        var site = SiteOf(endpoints, nameof(MapFermata));
        if (!endpoints.DataSources.Contains(site))
        {
            endpoints.DataSources.Add(site);
        }

        return site;
    }

    /// <summary>
    /// Maps the routes for status, revalidation, prerendering and fragments. The app does not start until it has said who may
    /// call them, with <c>RequireAuthorization</c> or <c>AllowAnonymous</c>.
    /// </summary>
    /// <example><code>app.MapFermataManagement().RequireAuthorization("Ops");</code></example>
    public static IEndpointConventionBuilder MapFermataManagement(this IEndpointRouteBuilder endpoints)
    {
        SiteOf(endpoints, nameof(MapFermataManagement));
        var services = endpoints.ServiceProvider;
        var group = endpoints.MapGroup("/_fermata");
        group.MapGet("/status", RequestGuard.Around(services.GetRequiredService<StatusRoute>().RunAsync));
        group.MapPost("/revalidate", RequestGuard.Around(services.GetRequiredService<RevalidateRoute>().RunAsync));
        group.MapPost("/prerender", RequestGuard.Around(services.GetRequiredService<PrerenderRoute>().RunAsync));
        group.MapPost("/render/{fragment}", RequestGuard.Around(services.GetRequiredService<FragmentRoute>().RunAsync));
        services.GetRequiredService<WebStartup>().RequireAChoiceFor(endpoints.DataSources.Last(), group);
        return group;
    }

    private static SiteEndpoints SiteOf(IEndpointRouteBuilder endpoints, string caller)
    {
        if (endpoints is RouteGroupBuilder)
        {
            throw new SettingException(
                $"Fermata's routes cannot lie under a route prefix or group. Call {caller}() on the app itself, and put pages into a folder of that name."
            );
        }

        return endpoints.ServiceProvider.GetService<SiteEndpoints>()
            ?? throw new SettingException($"{caller}() needs builder.AddFermata() before builder.Build().");
    }
}
