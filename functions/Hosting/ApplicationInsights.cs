using Azure.Monitor.OpenTelemetry.Exporter;
using Fermata.Storage;
using Microsoft.Azure.Functions.Worker.OpenTelemetry;

namespace Fermata.Hosting;

internal static class ApplicationInsights
{
    public const string ConnectionSetting = "APPLICATIONINSIGHTS_CONNECTION_STRING";
    public const string AuthenticationSetting = "APPLICATIONINSIGHTS_AUTHENTICATION_STRING";

    /// <summary>Exports logs, traces and metrics when there is a connection string, and nothing otherwise.</summary>
    public static void AddApplicationInsights(this IServiceCollection services, IConfiguration configuration)
    {
        if (!string.IsNullOrWhiteSpace(configuration[ConnectionSetting]))
        {
            AddExporter(services, configuration);
        }
    }

    // Apart, so that the exporter's assemblies are not even loaded without it.
    private static void AddExporter(IServiceCollection services, IConfiguration configuration) =>
        services
            .AddOpenTelemetry()
            .WithTracing(tracing => tracing.AddSource(Telemetry.Name))
            .WithMetrics(metrics => metrics.AddMeter(Telemetry.Name))
            .UseFunctionsWorkerDefaults()
            .UseAzureMonitorExporter(exporter =>
            {
                exporter.ConnectionString = configuration[ConnectionSetting];
                if (configuration[AuthenticationSetting] is { Length: > 0 } authentication)
                {
                    exporter.Credential = StorageConnection.ManagedIdentity(ClientIdIn(authentication));
                }
            });

    private static string? ClientIdIn(string authentication) =>
        authentication
            .Split(';', StringSplitOptions.TrimEntries)
            .FirstOrDefault(part => part.StartsWith("ClientId=", StringComparison.OrdinalIgnoreCase))
            ?["ClientId=".Length..];
}
