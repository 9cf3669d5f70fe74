using Fermata.Assets;
using Fermata.Bundles;
using Fermata.Configuration;
using Fermata.Management;
using Fermata.Pages;
using Fermata.Queries;
using Fermata.Services;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.OutputCaching;
using Microsoft.AspNetCore.Routing.Patterns;
using Microsoft.Extensions.Primitives;

namespace Fermata.Registration;

/// <summary>The endpoints of the pages, the assets and the probes. Under <c>npm run dev</c> they change with the app.</summary>
internal sealed class SiteEndpoints(IServiceProvider services, Bundle bundle, HostTraits host)
    : EndpointDataSource,
        IEndpointConventionBuilder,
        IDisposable
{
    // After conventional MVC routes, which count up from 1, and before the app's fallbacks.
    private const int AfterTheApp = int.MaxValue - 10;

    private static readonly string[] Reading = [HttpMethods.Get, HttpMethods.Head];

    private readonly Lock _lock = new();
    private readonly List<Action<EndpointBuilder>> _conventions = [];
    private readonly List<Action<EndpointBuilder>> _lastConventions = [];
    private CancellationTokenSource _changed = new();
    private (Manifest Manifest, Endpoint[] Endpoints)? _built;

    public override IReadOnlyList<Endpoint> Endpoints
    {
        get
        {
            lock (_lock)
            {
                _built ??= (bundle.Manifest, [.. Describe(bundle.Manifest).Select(Finish), LiveRoute.Build(services)]);
                return _built.Value.Endpoints;
            }
        }
    }

    public override IChangeToken GetChangeToken() => new CancellationChangeToken(_changed.Token);

    public void Add(Action<EndpointBuilder> convention) => _conventions.Add(convention);

    public void Finally(Action<EndpointBuilder> finallyConvention) => _lastConventions.Add(finallyConvention);

    /// <summary>To be called before routing, so that no request is routed or authorized by a page's old exports.</summary>
    public void Refresh()
    {
        if (!bundle.Manifest.Development)
        {
            return;
        }

        lock (_lock)
        {
            if (_built is { } built && !ReferenceEquals(built.Manifest, bundle.Refresh()))
            {
                using var changed = _changed;
                _built = null;
                _changed = new();
                changed.Cancel();
            }
        }
    }

    public void Dispose() => _changed.Dispose();

    private static RouteEndpointBuilder Route(
        RoutePattern pattern,
        string[] methods,
        int order,
        RequestDelegate handler
    ) => new(handler, pattern, order) { DisplayName = pattern.RawText, Metadata = { new HttpMethodMetadata(methods) } };

    private static RouteEndpointBuilder Open(string pattern, string[] methods, int order, RequestDelegate handler)
    {
        var route = Route(RoutePatternFactory.Parse(pattern), methods, order, handler);
        route.Metadata.Add(new AllowAnonymousAttribute());
        return route;
    }

    private IEnumerable<RouteEndpointBuilder> Describe(Manifest manifest)
    {
        var assets = services.GetRequiredService<AssetEndpoints>();
        var pages = services.GetRequiredService<PageEndpoint>();
        var pageOrder = host.OwnPipeline ? 0 : AfterTheApp;

        // A sign-in page needs its scripts.
        yield return Open(AssetEndpoints.HashedPrefix + "{**name}", Reading, -1, assets.SendAsync);
        foreach (var (pattern, handler) in Probes.Routes)
        {
            yield return Open(pattern, Reading, -1, handler);
        }

        yield return Open("/_fermata/{name?}/{**rest}", [], host.OwnPipeline ? -1 : 1, Probes.UnknownAsync);

        foreach (var query in DescribeQueries())
        {
            yield return query;
        }

        // Before the pages, so that one such as /[name] cannot take /favicon.ico.
        var files = RoutePatternFactory.Parse("/{**file}", null, new RouteValueDictionary { ["file"] = assets });
        var publicFiles = Route(files, Reading, pageOrder - 1, assets.SendAsync);
        publicFiles.Metadata.Add(assets);
        yield return publicFiles;

        if (services.GetRequiredService<FermataOptions>().Sitemap && !assets.IsPublicFile(Sitemap.Path))
        {
            yield return Open(Sitemap.Path, Reading, pageOrder, services.GetRequiredService<Sitemap>().SendAsync);
        }

        // An app that has only islands keeps every path to itself.
        if (!manifest.HasPages && !manifest.HasNotFoundPage)
        {
            yield break;
        }

        foreach (var route in manifest.Routes)
        {
            RequireKnownConstraints(route);

            // The app's own static files are served only where no endpoint matches, and may lie anywhere.
            var unmatched = host.OwnPipeline ? "/{**unmatched}" : "/{**unmatched:nonfile}";
            var page = Route(
                RoutePatternFactory.Parse(route.IsNotFound ? unmatched : route.Pattern),
                [.. Reading, HttpMethods.Post],
                route.IsNotFound ? int.MaxValue : pageOrder,
                context => pages.HandleAsync(context, route)
            );
            page.DisplayName = route.Route;
            page.Metadata.Add(route);
            page.Metadata.Add(new OutputCacheAttribute { NoStore = true });
            foreach (var policy in route.Policies ?? [])
            {
                page.Metadata.Add(new AuthorizeAttribute { Policy = policy });
            }

            yield return page;
            if (route.WithGroups is not null)
            {
                var groups = new GroupRedirect(route);
                yield return Open(groups.Pattern, [.. Reading, HttpMethods.Post], pageOrder, groups.SendAsync);
            }
        }
    }

    /// <summary>A method's attributes are its endpoint's metadata, so its policies and limits are ASP.NET Core's own.</summary>
    private IEnumerable<RouteEndpointBuilder> DescribeQueries()
    {
        string[] methods = [HttpMethods.Get, HttpMethods.Post];
        var queries = new Lazy<QueryEndpoint>(services.GetRequiredService<QueryEndpoint>);
        yield return Open($"{QueryResponses.Prefix}/{{service}}/{{method}}", methods, -2, context =>
            queries.Value.SendOutdatedAsync(context)
        );
        foreach (var (name, mark) in ServiceCatalogue.Queries())
        {
            var method = services.GetRequiredService<MethodRunner>().Find(name);
            var pattern = RoutePatternFactory.Parse($"{QueryResponses.Prefix}/{name.Replace('.', '/')}");
            var query = Route(pattern, methods, -2, context => queries.Value.HandleAsync(context, method, mark));
            foreach (var metadata in method.Guard.Metadata.Where(metadata => metadata is not IHttpMethodMetadata))
            {
                query.Metadata.Add(metadata);
            }

            query.Metadata.Add(new OutputCacheAttribute { NoStore = true });
            yield return query;
        }
    }

    /// <summary>Routing would find out at the first request, and then fail every route of the app.</summary>
    public void RequireKnownConstraints(PageRoute route)
    {
        foreach (var constraint in route.Constraints)
        {
            try
            {
                services.GetRequiredService<ParameterPolicyFactory>().Create(null, constraint);
            }
            catch (Exception exception) when (exception is InvalidOperationException or RouteCreationException)
            {
                throw new SettingException(
                    $"The page {route.Route} has the constraint '{constraint}', which this app cannot make. Use one of ASP.NET Core's, or add yours to RouteOptions.ConstraintMap."
                );
            }
        }
    }

    private Endpoint Finish(RouteEndpointBuilder route)
    {
        var handler = host.OwnPipeline ? route.RequestDelegate! : RequestGuard.Around(route.RequestDelegate!);
        var endpoint = new RouteEndpointBuilder(handler, route.RoutePattern, route.Order)
        {
            DisplayName = route.DisplayName,
            ApplicationServices = services,
            Metadata = { new SuppressLinkGenerationMetadata(), new Own() },
        };
        _conventions.ForEach(convention => convention(endpoint));
        foreach (var metadata in route.Metadata)
        {
            endpoint.Metadata.Add(metadata);
        }

        _lastConventions.ForEach(convention => convention(endpoint));
        if (endpoint.FilterFactories.Count > 0)
        {
            var options = new RequestDelegateFactoryOptions { ServiceProvider = services, EndpointBuilder = endpoint };
            var next = endpoint.RequestDelegate!;
            endpoint.RequestDelegate = RequestDelegateFactory
                .Create((HttpContext context) => next(context), options)
                .RequestDelegate;
        }

        return endpoint.Build();
    }

    /// <summary>Marks an endpoint as Fermata's.</summary>
    internal sealed class Own;
}
