using Fermata.Assets;
using Fermata.Bundles;
using Fermata.Pages;

namespace Fermata.Triggers;

/// <summary>An ordinary ASP.NET Core pipeline, run inside the catch-all function because Functions offers no middleware.</summary>
internal sealed class SitePipeline(
    IServiceProvider services,
    IHostEnvironment environment,
    Bundle bundle,
    AssetEndpoints assets,
    PageHandler pages
)
{
    private readonly Lock _lock = new();
    private Built? _built;

    public Task RunAsync(HttpContext context)
    {
        // The worker has routed the request to this function. Ours starts from the path again.
        context.SetEndpoint(assets.Find(context.Request));
        context.Request.RouteValues = [];
        return Current()(context);
    }

    public RequestDelegate Current()
    {
        var manifest = bundle.Refresh();
        if (!ReferenceEquals(_built?.Manifest, manifest))
        {
            lock (_lock)
            {
                _built = ReferenceEquals(_built?.Manifest, manifest) ? _built : new(manifest, Build(manifest));
            }
        }

        return _built!.Pipeline;
    }

    private RequestDelegate Build(Manifest manifest)
    {
        var app = new ApplicationBuilder(services);
        app.UseRouting();
        Site.UseMiddleware(app, environment);
        app.UseEndpoints(endpoints =>
        {
            Probes.Map(endpoints);
            Site.MapEndpoints(endpoints, environment);
            pages.MapPages(endpoints, manifest);
        });
        return app.Build();
    }

    private sealed record Built(Manifest Manifest, RequestDelegate Pipeline);
}
