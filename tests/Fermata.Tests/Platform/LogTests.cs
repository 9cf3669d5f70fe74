using System.Text.RegularExpressions;
using Azure.Monitor.OpenTelemetry.Exporter;
using Fermata.AzureFunctions;
using Microsoft.Extensions.Configuration;

namespace Fermata.Tests.Platform;

[Collection(Lanes.OwnSites)]
public sealed class LogTests(World world)
{
    [Fact]
    public async Task EveryDigestThatAVisitorSees_ReachesTheExporter_UnderLoadToo()
    {
        await using var site = await world.StartAsync(
            new()
            {
                App = World.RouterApp,
                AwaitReady = false,
                Settings = { ["ExportLogs"] = "1" },
            }
        );
        var pages = await Task.WhenAll(Enumerable.Range(0, 200).Select(_ => site.GetAsync("/broken")));
        var digests = pages
            .Select(page => Regex.Match(page.Text, @"digest\\"":\\""(\w{12})").Groups[1].Value)
            .ToHashSet();
        Assert.Equal(200, digests.Count);

        await Patience.UntilAsync(
            () => site.GetAsync("/api/exported"),
            log =>
                digests.All(digest =>
                    log.Text.Contains($"Digest {digest}: Error: A long story", StringComparison.Ordinal)
                )
        );
    }

    [Fact]
    public void Exporter_KeepsTheLogsOfTracesThatItLeavesOut()
    {
        var exporter = new AzureMonitorExporterOptions();
        ApplicationInsights.Configure(exporter, new ConfigurationBuilder().Build());
        Assert.False(exporter.EnableTraceBasedLogsSampler);
    }
}
