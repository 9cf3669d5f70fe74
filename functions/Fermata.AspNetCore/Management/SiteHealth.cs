using Fermata.Pool;
using Fermata.Storage;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace Fermata.Management;

/// <summary>It only reads what the instance already knows, so it costs nothing to ask often.</summary>
internal sealed class SiteHealth(NodePool pool, BlobStorage storage) : IHealthCheck
{
    public Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context,
        CancellationToken cancellationToken = default
    ) => Task.FromResult(Check());

    private HealthCheckResult Check()
    {
        if (!pool.HasReadyProcess)
        {
            return HealthCheckResult.Unhealthy(
                pool.StartFailure is null ? "Node is starting." : "Node failed to start. The log says why."
            );
        }

        return storage.Exists && !storage.Available
            ? HealthCheckResult.Degraded(
                "Blob Storage is unavailable. Pages are served, but other instances hear of no change."
            )
            : HealthCheckResult.Healthy();
    }
}
