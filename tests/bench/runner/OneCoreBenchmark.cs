using Fermata.Cli.Running;

namespace Fermata.Bench;

/// <summary>Each server by itself, with all its processes held to one core. It needs Linux.</summary>
internal sealed class OneCoreBenchmark(Lineup lineup, int rounds, int seconds, CancellationToken stop)
{
    // .NET compiles its hot code on that same core, and its rate may stand still for 40 s before it doubles.
    private const int LeastSlicesOfDotnet = 16;

    public async Task RunAsync()
    {
        var fermata = await lineup.FermataAsync();
        Server[] servers = [fermata, await lineup.KestrelAsync(), .. await lineup.PeersAsync()];
        List<string[]> rows = [];
        foreach (var server in servers.Select(server => server.OnOneCore()).Append(fermata.OnOneCore("512")))
        {
            rows.Add(await MeasureAsync(server));
        }

        Report.Publish("one core", [Report.Table(["Server", "Requests a second", "Most MB"], rows)]);
    }

    private async Task<string[]> MeasureAsync(Server server)
    {
        var running = await server.StartAsync(Ports.AnyFree(), stop);
        await using var process = running.Process;
        var isNode = server.LaunchAlone is not null;
        await Wrk.WarmUpAsync(running, stop, leastSlices: isNode ? Benchmark.WarmUpSlices : LeastSlicesOfDotnet);

        Sample rates = [];
        Sample memory = [];
        while (rates.Count < rounds)
        {
            rates.Add(await Wrk.RateAsync(running, 200, seconds, stop));
            memory.Add((await running.MemoryAsync(stop)).Sum());
        }

        return [server.Name, $"{rates}", Sample.Round(memory.Max())];
    }
}
