using System.Reflection;
using Fermata.Actions;
using Fermata.Admitting;
using Fermata.Assets;
using Fermata.Bundles;
using Fermata.Configuration;
using Fermata.Csp;
using Fermata.Fragments;
using Fermata.Freshness;
using Fermata.Http;
using Fermata.Islands;
using Fermata.Live;
using Fermata.Management;
using Fermata.Pages;
using Fermata.Pool;
using Fermata.Queries;
using Fermata.Rendering;
using Fermata.Requests;
using Fermata.Services;
using Fermata.Shells;
using Fermata.Storage;
using Fermata.Variants;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection.Extensions;

namespace Fermata.Registration;

internal static class FermataServices
{
    /// <exception cref="SettingException">A setting is wrong, or there is no bundle.</exception>
    public static void Add(IHostApplicationBuilder builder, HostTraits host)
    {
        var services = builder.Services;
        if (services.Any(service => service.ServiceType == typeof(HostTraits)))
        {
            return;
        }

        var isIdle = IsStartedByATool();
        var keepsKeys = bool.TryParse(builder.Configuration["Fermata:Storage:KeyRing"], out var asked)
            ? asked
            : host.KeyRing;
        var settle = HeadStart.Begin(builder, host);
        services
            .AddSingleton(host)
            .AddSingleton(_ =>
            {
                var start = settle();
                if (!keepsKeys && start.Options.Storage.KeyRing == true)
                {
                    throw new SettingException(
                        "Fermata:Storage:KeyRing registers services, so turn it on before AddFermata()."
                    );
                }

                return start;
            });
        services.AddSingleton(provider => provider.GetRequiredService<HeadStart>().Options);
        services.AddSingleton(provider => provider.GetRequiredService<HeadStart>().Bundle);
        services.AddSingleton(provider => provider.GetRequiredService<HeadStart>().Crawlers);
        services.AddSingleton(provider => provider.GetRequiredService<HeadStart>().HotReload!);
        services.TryAddSingleton(TimeProvider.System);
        services.AddKeyedSingleton(EngineClockAttribute.ServiceKey, TimeProvider.System);
        if (!isIdle)
        {
            services.AddHostedService(provider => provider.GetRequiredService<HeadStart>());
            services.AddHostedService<Supervisor>();
            services.AddHostedService(provider => provider.GetRequiredService<Invalidations>());
            services.AddHostedService(provider => provider.GetRequiredService<AssetArchive>());
            services.AddHostedService(provider => provider.GetRequiredService<DataChanges>());
            services.AddHostedService(provider => provider.GetRequiredService<ShellMaker>());
            services.AddHostedService<Sweeper>();
        }

        services.AddSingleton<NodeLauncher>();
        services.AddSingleton<NodePool>();
        services.AddSingleton<Admission>();
        services.AddSingleton<Quarantine>();
        services.AddSingleton<NodeClient>();

        services.AddSingleton<AppPipeline>();
        services.AddSingleton<AppCultures>();
        services.AddSingleton<SiteVariants>();
        services.AddSingleton<VariantLimit>();

        services.AddSingleton<ServiceDispatcher>();
        services.AddSingleton<CallAdvice>();
        services.AddSingleton<MethodRunner>();
        services.AddSingleton<QueryEndpoint>();
        services.AddSingleton<FragmentVariants>();
        services.AddScoped<ShellTags>();
        services.AddHttpContextAccessor();

        services.AddSingleton(provider => new BlobStorage(
            provider.GetRequiredService<HeadStart>().Container,
            provider.GetRequiredService<FermataOptions>(),
            provider.GetRequiredService<ILogger<BlobStorage>>()
        ));
        services.AddSingleton<BlobLeases>();
        if (!isIdle && keepsKeys)
        {
            services.AddKeyRing();
        }

        services.AddSingleton<Invalidations>();
        services.AddSingleton<DataChanges>();
        services.AddSingleton<DataTracker>();
        services.AddSingleton<Present>();
        services.AddSingleton<ShellCache>();
        services.AddSingleton<ShellStore>();
        services.AddSingleton<StoringQuota>();
        services.AddSingleton<ShellRoom>();
        services.AddSingleton<ShellRenderer>();
        services.AddSingleton<ShellMaker>();
        services.AddSingleton<ShellLoader>();
        services.AddSingleton<ShellProvider>();

        services.AddSingleton<AssetArchive>();
        services.AddSingleton<AssetEndpoints>();

        services.AddSingleton<ContentSecurityPolicy>();
        services.AddSingleton(provider => new LiveTokens(
            new(() => KeyRing.ProtectionOf(provider)),
            provider.GetRequiredService<ILogger<LiveTokens>>()
        ));
        services.AddSingleton<WaitingTabs>();
        services.AddSingleton<LiveEndpoint>();
        services.AddSingleton<LivePages>();
        services.AddSingleton(provider => new Lazy<LivePages>(provider.GetRequiredService<LivePages>));
        services.AddSingleton<PageCalls>();
        services.AddSingleton<StaticSender>();
        services.AddSingleton<CdnSender>();
        services.AddSingleton<PageSender>();
        services.AddSingleton<PageResponder>();
        services.AddSingleton<PageEndpoint>();
        services.AddSingleton<LargeResponses>();
        services.AddSingleton<UploadRoom>();
        services.AddSingleton<PageSource>();
        services.AddSingleton<InnerRequests>();
        services.AddSingleton<FormSequel>();
        services.AddSingleton<PublicPages>();
        services.AddSingleton<ActionRunner>();
        services.AddSingleton<ActionAnswer>();
        services.AddSingleton<ActionHandler>();
        services.AddSingleton<ListedPages>();
        services.AddSingleton<Sitemap>();
        services.AddSingleton<Prerenderer>();

        services.AddSingleton<SiteEndpoints>();
        services.AddSingleton<MatcherPolicy, PagesYield>();
        services.AddSingleton<MatcherPolicy, UnmatchedPaths>();
        services.AddSingleton<MatcherPolicy, OtherRoutes>();
        services.AddSingleton<MatcherPolicy, PositionalValues>();
        services.AddSingleton<MatcherPolicy, InnerRouting>();
        services.AddSingleton<MatcherPolicy, HiddenPages>();
        services.AddSingleton<IslandRenderer>();
        services.AddSingleton<Front>();
        services.AddSingleton<Prefetches>();
        services.AddSingleton<WebStartup>();
        services.AddSingleton<IStartupFilter>(provider => provider.GetRequiredService<WebStartup>());
        services.AddSingleton<StatusRoute>();
        services.AddSingleton<RevalidateRoute>();
        services.AddSingleton<PrerenderRoute>();
        services.AddSingleton<FragmentRoute>();

        services.AddSingleton(provider => new Revalidator(provider.GetRequiredService<Invalidations>()));
        services.AddSingleton(provider => new FragmentRenderer(
            provider.GetRequiredService<Bundle>(),
            provider.GetRequiredService<NodeClient>(),
            provider.GetRequiredService<ServiceDispatcher>(),
            provider.GetRequiredService<FragmentVariants>(),
            provider.GetRequiredService<FermataOptions>()
        ));
    }

    /// <summary>Such tools run the app's Program to look at its routes or its model, often in the middle of a build.</summary>
    public static bool IsStartedByATool() =>
        Assembly.GetEntryAssembly()?.GetName().Name
            is "GetDocument.Insider"
                or "ef"
                or "dotnet-swagger"
                or "NSwag.AspNetCore.Launcher";
}
