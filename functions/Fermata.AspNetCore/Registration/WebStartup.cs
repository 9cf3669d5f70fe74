using System.Text;
using Fermata.Bundles;
using Fermata.Configuration;
using Fermata.Csp;
using Fermata.Http;
using Fermata.Pages;
using Fermata.Queries;
using Fermata.Requests;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Hosting;

namespace Fermata.Registration;

/// <summary>What has to be done once the app has built its pipeline, and before it takes requests.</summary>
internal sealed class WebStartup(
    Bundle bundle,
    SiteEndpoints site,
    Front front,
    Prefetches prefetches,
    AppPipeline pipeline,
    HostTraits host
) : IStartupFilter
{
    private readonly List<EndpointDataSource> _management = [];

    public void RequireAChoiceFor(EndpointDataSource routes, IEndpointConventionBuilder conventions)
    {
        _management.Add(routes);
        conventions.Finally(route =>
        {
            if (!route.Metadata.Any(metadata => metadata is IAuthorizeData or IAllowAnonymous or AuthorizationPolicy))
            {
                throw new SettingException(
                    "Nothing says who may call the routes of MapFermataManagement(). Add .RequireAuthorization(\"YourPolicy\"), "
                        + "or .AllowAnonymous() if something else protects them."
                );
            }
        });
    }

    public Action<IApplicationBuilder> Configure(Action<IApplicationBuilder> next) =>
        app =>
        {
            app.Use(rest =>
            {
                if (!host.OwnPipeline)
                {
                    pipeline.Set(rest);
                }

                var hotReload = app.ApplicationServices.GetService<HotReload>();
                if (hotReload is null)
                {
                    return context => RunAsync(context, rest);
                }

                return context => RunHotAsync(context, hotReload, rest);
            });
            next(app);
            foreach (var route in bundle.Manifest.Routes)
            {
                site.RequireKnownConstraints(route);
            }

            // Building them runs their conventions.
            _management.ForEach(routes => _ = routes.Endpoints);
        };

    private Task RunAsync(HttpContext context, RequestDelegate rest)
    {
        Prepare(context);
        site.Refresh();
        return rest(context);
    }

    private async Task RunHotAsync(HttpContext context, HotReload hotReload, RequestDelegate rest)
    {
        Prepare(context);
        if (!await hotReload.TryAnswerAsync(context))
        {
            site.Refresh();
            await rest(context);
        }
    }

    private void Prepare(HttpContext context)
    {
        if (bundle.Manifest.Accented.Count > 0)
        {
            Respell(context.Request);
        }

        RouterRequests.Translate(context.Request);
        RouterRedirects.Watch(context);
        QueryResponses.Watch(context);
        Downloads.Watch(context);
        prefetches.Watch(context);
        ContentSecurityPolicy.Watch(context);
        if (!host.OwnPipeline)
        {
            front.Apply(context);
            Arrival.Note(context);
        }
    }

    /// <summary>Before all middleware, so that whatever guards a path sees it as the page spells it.</summary>
    private void Respell(HttpRequest request)
    {
        if (
            request.Path.Value is { } path
            && !Ascii.IsValid(path)
            && !path.Contains('\uFFFE', StringComparison.Ordinal)
        )
        {
            var names = path.Split('/')
                .Select(name =>
                    bundle.Manifest.Accented.GetValueOrDefault(name.Normalize(NormalizationForm.FormD), name)
                );
            request.Path = new(string.Join('/', names));
        }
    }
}
