using Fermata.Management;

namespace Microsoft.Extensions.DependencyInjection;

/// <summary>Adds Fermata to the app's health checks.</summary>
public static class FermataHealthExtensions
{
    /// <summary>Unhealthy while no Node process is ready, and degraded while Blob Storage does not answer.</summary>
    /// <example><code>builder.Services.AddHealthChecks().AddFermata();</code></example>
    public static IHealthChecksBuilder AddFermata(this IHealthChecksBuilder checks) =>
        checks.AddCheck<SiteHealth>("fermata");
}
