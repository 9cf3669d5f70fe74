using System.CommandLine;
using System.Text.Json.Nodes;
using Fermata.Cli;
using Fermata.Cli.Running;

namespace Fermata.Bench;

/// <summary>Looks for leaks: many requests over many pages, a tenth of them cut off by the client.</summary>
internal static class Soak
{
    private const int Pages = 2000;
    private const int Baseline = 10_000;
    private const int Total = 50_000;
    private const double AllowedGrowth = 1.2;

    public static Command Create()
    {
        var command = new Command("soak", "Check that memory stays level over 50,000 requests.");
        command.SetAction((_, stop) => RunAsync(stop));
        return command;
    }

    private static async Task RunAsync(CancellationToken stop)
    {
        var storagePort = Ports.AnyFree();
        await using var azurite = await Azurite.StartAsync(storagePort, null, stop);
        var site = await (await new Lineup(Azurite.ConnectionString(storagePort), stop).FermataAsync()).StartAsync(
            Ports.AnyFree(),
            stop
        );
        await using var process = site.Process;

        var before = await LoadAsync(site, 0, Baseline, stop);
        var after = await LoadAsync(site, Baseline, Total, stop);
        if (!before.Processes.SequenceEqual(after.Processes))
        {
            throw new CommandException("A Node process was replaced on the way, which would hide a leak.");
        }

        Console.WriteLine(
            after.Worker <= before.Worker * AllowedGrowth && after.Node <= before.Node * AllowedGrowth
                ? "Memory is level, and no render is left active."
                : throw new CommandException($"Memory has grown by more than {AllowedGrowth - 1:P0}.")
        );
    }

    private static async Task<(double Worker, double Node, int[] Processes)> LoadAsync(
        RunningServer site,
        int from,
        int to,
        CancellationToken stop
    )
    {
        await Parallel.ForAsync(
            from,
            to,
            new ParallelOptions { MaxDegreeOfParallelism = Visits.Connections, CancellationToken = stop },
            async (request, _) =>
            {
                var url = new Uri(site.Url, $"/cards/20-{request % Pages}");
                // Shifted each time round, so that every page is also read whole.
                if ((request + (request / Pages)) % 10 == 0)
                {
                    (await Visits.BeginAsync(url, "visitor=leaving; wait=200", stop)).Dispose();
                }
                else
                {
                    await Visits.VerifyAsync(url, 20, stop);
                }
            }
        );

        var processes = await IdleProcessesAsync(site, stop);
        var memory = await site.MemoryAsync(stop);
        var (worker, node) = (memory[0], memory.Skip(1).Sum());
        Console.WriteLine(
            $"After {to:N0} requests: the worker holds {worker:N0} MB, and {processes.Length} Node processes {node:N0} MB."
        );
        return (worker, node, processes);
    }

    private static async Task<int[]> IdleProcessesAsync(RunningServer site, CancellationToken stop)
    {
        for (var look = 0; look < 50; look++)
        {
            using var response = await Visits.BeginAsync(new(site.Url, "/_fermata/status"), "visitor=none", stop);
            var status = JsonNode.Parse(await response.Content.ReadAsStringAsync(stop))!;
            var processes = status["pool"]!["processes"]!.AsArray();
            if ((int)status["queue"]!["admitted"]! == 0 && processes.All(process => (int)process!["active"]! == 0))
            {
                return [.. processes.Select(process => (int)process!["pid"]!)];
            }

            await Task.Delay(100, stop);
        }

        throw new CommandException("A render is still active, 5 s after the last request.");
    }
}
