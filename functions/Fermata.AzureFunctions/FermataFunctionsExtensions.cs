using Fermata;
using Fermata.AzureFunctions;
using Fermata.Configuration;
using Fermata.Registration;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;

namespace Microsoft.Azure.Functions.Worker.Builder;

/// <summary>Adds Fermata to a function app.</summary>
public static class FermataFunctionsExtensions
{
    private static readonly HostTraits Functions = new()
    {
        // The host kills the worker 5 s after asking it to stop. The rest is for ending the documents that did not make it.
        ShutdownGrace = TimeSpan.FromSeconds(3.5),
        KeyRing = true,
        OwnPipeline = true,
    };

    /// <summary>Serves the pages from a catch-all function. Call it after <c>ConfigureFunctionsWebApplication</c> and your own telemetry.</summary>
    /// <param name="builder">The function app.</param>
    /// <param name="configure">Adds the site's middleware and endpoints.</param>
    /// <example><code>builder.AddFermata(site => site.UseAuthentication().UseAuthorization());</code></example>
    public static FunctionsApplicationBuilder AddFermata(
        this FunctionsApplicationBuilder builder,
        Action<FermataSite>? configure = null
    )
    {
        FermataServices.Add(builder, Functions);
        var services = builder.Services;
        var turns = new RoutingTurns();
        services.AddSingleton<Microsoft.AspNetCore.Hosting.IStartupFilter>(turns);
        services.AddSingleton(provider => new SitePipeline(provider, turns, configure));
        services.AddHostedService(provider => provider.GetRequiredService<SitePipeline>());
        services.AddApplicationInsights(builder.Configuration);
        // An exporter gets every entry directly, and the host would add a second copy of what is printed.
        if (builder.Environment.IsDevelopment() || !services.Any(ApplicationInsights.IsLogExporter))
        {
            ConsoleLog.AddTo(services);
        }

        ParallelStart.ForTheWorker(services);
        KeepTheProxysHost(services);

        // The host's connections are few and busy, so a buffer for each costs less than an extra read for each request.
        services.Configure<SocketTransportOptions>(sockets => sockets.WaitForDataBeforeAllocatingBuffer = false);
        // First in the list, so that the app's own rules override them.
        services.Configure<LoggerFilterOptions>(filter =>
        {
            // Otherwise several lines per request, each a message to the host.
            filter.Rules.Insert(0, new(null, "Microsoft.AspNetCore", LogLevel.Warning, null));
            filter.Rules.Insert(0, new(null, "Microsoft.Hosting.Lifetime", LogLevel.Warning, null));
            // It warns that keys are stored unencrypted. Blob Storage encrypts them.
            filter.Rules.Insert(
                0,
                new(null, "Microsoft.AspNetCore.DataProtection.KeyManagement.XmlKeyManager", LogLevel.Error, null)
            );
        });
        return builder;
    }

    /// <summary>The worker notes its own address in X-Original-Host, over the host that a proxy has named there.</summary>
    private static void KeepTheProxysHost(IServiceCollection services) =>
        services
            .AddOptions<ForwardedHeadersOptions>()
            .Configure<FermataOptions>(
                (forwarded, options) =>
                {
                    if (options.PublicOrigins.Length > 0)
                    {
                        forwarded.OriginalHostHeaderName = "X-Worker-Host";
                    }
                }
            );
}
