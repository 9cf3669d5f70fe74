using System.CommandLine;
using Fermata.Cli;
using Fermata.Cli.Running;

namespace Fermata.Bench;

/// <summary>docs/benchmark.md describes the method.</summary>
internal static class BenchCommand
{
    public static Command Create()
    {
        var rounds = Commands.Number("--rounds", "How often each figure is measured.", 5, 1, 25);
        var seconds = Commands.Number("--seconds", "The length of one measurement.", 5, 1, 60);
        var only = new Option<string>("--only") { Description = "One part of the benchmark." }.AcceptOnlyFromAmong(
            "warm",
            "unwarmed",
            "core",
            "cdn",
            "islands",
            "queries",
            "live",
            "tracking"
        );
        var command = new Command("bench", "Measure Fermata beside its peers, and write the figures into docs/.")
        {
            rounds,
            seconds,
            only,
        };
        command.SetAction(
            (given, stop) => RunAsync(given.GetValue(only), given.GetValue(rounds), given.GetValue(seconds), stop)
        );
        return command;
    }

    private static async Task RunAsync(string? only, int rounds, int seconds, CancellationToken stop)
    {
        if (ChildProcess.FindOnPath("wrk") is null)
        {
            throw new CommandException("The benchmark needs wrk: apt-get install wrk, or brew install wrk.");
        }

        var storagePort = Ports.AnyFree();
        await using var azurite = await Azurite.StartAsync(storagePort, null, stop);
        var lineup = new Lineup(Azurite.ConnectionString(storagePort), stop);
        if (only is null or "warm")
        {
            await new Benchmark(lineup, rounds, seconds, stop).RunAsync();
        }

        if (only is null or "core" && OperatingSystem.IsLinux())
        {
            await new OneCoreBenchmark(lineup, rounds, seconds, stop).RunAsync();
        }

        if (only is null or "unwarmed")
        {
            await new UnwarmedBenchmark(lineup, rounds, seconds, stop).RunAsync();
        }

        if (only is null or "cdn")
        {
            await new CdnBenchmark(lineup, stop).RunAsync();
        }

        if (only is null or "tracking")
        {
            await TrackingBenchmark.RunAsync(lineup.Storage);
        }

        if (only is null or "queries")
        {
            await new QueryBenchmark(lineup, rounds, seconds, stop).RunAsync();
        }

        if (only is null or "live")
        {
            await new LiveBenchmark(lineup, rounds, seconds, stop).RunAsync();
        }

        if (only is null or "islands")
        {
            await new IslandBenchmark(lineup, rounds, seconds, stop).RunAsync();
        }
    }
}
