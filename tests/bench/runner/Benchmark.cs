using System.Diagnostics;
using System.IO.Compression;
using Fermata.Cli.LocalHost;
using Fermata.Cli.Running;

namespace Fermata.Bench;

/// <summary>Pages with a warm shell, and cold starts.</summary>
internal sealed class Benchmark(Lineup lineup, int rounds, int seconds, CancellationToken stop)
{
    public const int WarmUpSlices = 6;
    public const int SliceSeconds = 5;
    private const int ColdStarts = 11;
    private const int PassesPerRound = 3;

    private static IEnumerable<Figures> InTurn(IEnumerable<Figures> all, int pass) =>
        pass % 2 == 1 ? all : all.Reverse();

    public async Task RunAsync()
    {
        Server[] servers =
        [
            await lineup.FermataAsync(),
            await lineup.KestrelAsync(),
            .. await lineup.PeersAsync(),
            await lineup.CeilingAsync(),
        ];
        var all = servers.Select(server => new Figures(server)).ToList();
        var started = all.Where(figures => figures.Server.OtherPath is null).ToList();
        started.Insert(2, new(await lineup.ImageAsync()));

        await MeasureWarmAsync(all);
        await MeasureColdStartsAsync(started);
        Report.Write(all, started, rounds, seconds);
    }

    private async Task MeasureWarmAsync(List<Figures> all)
    {
        var running = new Dictionary<Figures, RunningServer>();
        try
        {
            foreach (var figures in all)
            {
                running[figures] = await figures.Server.StartAsync(figures.Server.Port ?? Ports.AnyFree(), stop);
                await WarmUpAsync(figures, running[figures]);
            }

            // The machine's speed drifts, so the main rates are taken often, and close together.
            for (var pass = 1; pass <= rounds * PassesPerRound; pass++)
            {
                Console.WriteLine($"Rates, pass {pass} of {rounds * PassesPerRound}");
                foreach (var figures in InTurn(all, pass))
                {
                    await MeasureRatesAsync(figures, running[figures]);
                }
            }

            for (var round = 1; round <= rounds; round++)
            {
                foreach (var figures in InTurn(all.Where(figures => figures.Server.OtherPath is null), round))
                {
                    Console.WriteLine($"Round {round} of {rounds}: {figures.Server.Name}");
                    await MeasureRoundAsync(figures, running[figures]);
                }
            }
        }
        finally
        {
            await Task.WhenAll(running.Values.Select(server => server.Process.DisposeAsync().AsTask()));
        }
    }

    /// <summary>Its rates are reported too, because new instances start under load.</summary>
    private async Task WarmUpAsync(Figures figures, RunningServer server)
    {
        figures.FirstRates.AddRange((await Wrk.WarmUpAsync(server, stop)).Take(WarmUpSlices));
        if (figures.Server.OtherPath is not null)
        {
            return;
        }

        foreach (var cards in Figures.CardCounts)
        {
            await Visits.TimeAsync(new(server.Url, figures.Server.PathFor(cards)), 0, TimeSpan.FromSeconds(1), stop);
        }
    }

    private async Task MeasureRatesAsync(Figures figures, RunningServer server)
    {
        foreach (var (folder, rates) in figures.RateByCall.Prepend(new("cards", figures.RateByCards[200])))
        {
            await Wrk.RateAsync(server, 200, rates.Count == 0 ? SliceSeconds : 1, stop, folder);
            rates.Add(await Wrk.RateAsync(server, 200, seconds, stop, folder));
        }
    }

    private async Task MeasureRoundAsync(Figures figures, RunningServer server)
    {
        // It has been idle for minutes, and every server's first seconds after that are slower.
        await Wrk.RateAsync(server, 200, SliceSeconds, stop);
        figures.Memory.Add((await server.MemoryAsync(stop)).Sum());
        foreach (var (wait, times) in figures.TimesByWait)
        {
            var (shell, last) = await Visits.TimeAsync(
                new(server.Url, figures.Server.PathFor(200)),
                wait,
                TimeSpan.FromSeconds(seconds),
                stop
            );
            double[] measured = [shell.Median, shell.Percentile(99), last.Median, last.Percentile(99)];
            foreach (var (sample, value) in times.Zip(measured))
            {
                sample.Add(value);
            }
        }

        foreach (var cards in Figures.CardCounts.Where(cards => cards != 200))
        {
            figures.RateByCards[cards].Add(await Wrk.RateAsync(server, cards, seconds, stop));
        }
    }

    private async Task MeasureColdStartsAsync(List<Figures> all)
    {
        Console.WriteLine("Cold starts");
        var unpacked = Directory.CreateTempSubdirectory("fermata-bench-").FullName;
        try
        {
            await ZipFile.ExtractToDirectoryAsync(Lineup.FermataPackage, unpacked, stop);
            // The first start of each is not counted: it warms the disk cache, and the local host in this process.
            for (var start = 0; start <= ColdStarts; start++)
            {
                foreach (var figures in all)
                {
                    var time = figures.Server.Hosted
                        ? await WorkerColdStartAsync(unpacked)
                        : await ColdStartAsync(figures.Server.Alone);
                    if (start > 0)
                    {
                        figures.FirstShell.Add(time.Shell);
                        figures.FirstWholePage.Add(time.Whole);
                    }
                }
            }
        }
        finally
        {
            Directory.Delete(unpacked, recursive: true);
        }
    }

    private async Task<FirstPage> ColdStartAsync(Server server)
    {
        var running = await server.StartAsync(Ports.AnyFree(), stop);
        await running.Process.DisposeAsync();
        return running.FirstPage;
    }

    private async Task<FirstPage> WorkerColdStartAsync(string folder)
    {
        var launched = 0L;
        var settings = new HostSettings(folder, 0, lineup.Environment, line => Server.Complain("Fermata", line))
        {
            BeforeLaunch = _ => launched = Stopwatch.GetTimestamp(),
        };
        await using var host = await FunctionsHost.StartAsync(settings, stop);
        return await Visits.FirstPageAsync(new(host.Url, "/cards/200"), launched, host.Worker.Exited, stop);
    }
}
