using System.Diagnostics;

namespace Fermata.Bench;

/// <summary>Fermata on Functions beside Next.js, where a warm shell is not the whole answer.</summary>
internal sealed class UnwarmedBenchmark(Lineup lineup, int rounds, int seconds, CancellationToken stop)
{
    private const int FirstVisitsInARound = 20;
    private const int ActionsInARound = 8;
    private const int LoadsInARound = 5;

    private static readonly string[] Names =
    [
        "A page's first visit, to its last byte, ms",
        "Requests a second, with no shell",
        "An action, until the page has changed, ms",
        "Slow phone: first paint, ms",
        "Slow phone: largest paint, ms",
        "Slow phone: until a button works, ms",
        "Slow phone: kB",
    ];

    public async Task RunAsync()
    {
        await using var storage = await StorageProxy.StartAsync(lineup.Storage, TimeSpan.FromMilliseconds(20));
        var fermata = (await lineup.FermataAsync()).With("AzureWebJobsStorage", storage.Connection);
        await using var servers = await RunningServers.StartAsync([fermata, await lineup.NextAsync()], stop);
        await using var browsing = await Browsing.StartAsync();
        var figures = servers.All.ToDictionary(server => server, _ => Array.ConvertAll(Names, _ => new Sample()));
        foreach (var server in servers.All)
        {
            await Wrk.WarmUpAsync(server, stop, "live");
            await TimeFirstVisitsAsync(server, 2 * FirstVisitsInARound);
            await browsing.TimeActionsAsync(new(server.Url, "/likes/200"), ActionsInARound);
        }

        for (var round = 1; round <= rounds; round++)
        {
            foreach (var server in servers.InTurn(round))
            {
                Console.WriteLine($"Round {round} of {rounds}: {server.Server.Name}");
                foreach (var (sample, value) in figures[server].Zip(await MeasureAsync(server, browsing)))
                {
                    sample.Add(value);
                }
            }
        }

        var rows = Names.Select(
            (name, row) => (string[])[name, .. servers.All.Select(server => $"{figures[server][row]}")]
        );
        Report.Publish("unwarmed", [Report.Setting(rounds, seconds), Report.Table(["", "Fermata", "Next.js"], rows)]);
    }

    private async Task<double[]> MeasureAsync(RunningServer server, Browsing browsing)
    {
        var firstVisits = await TimeFirstVisitsAsync(server, FirstVisitsInARound);
        var actions = await browsing.TimeActionsAsync(new(server.Url, "/likes/200"), ActionsInARound);
        var loads = new List<double[]>();
        while (loads.Count < LoadsInARound)
        {
            loads.Add(await browsing.LoadOnAPhoneAsync(new(server.Url, "/cards/200")));
        }

        var onAPhone = loads[0]
            .Select((_, figure) => loads.Select(load => load[figure]).Order().ElementAt(LoadsInARound / 2));
        await Wrk.RateAsync(server, 200, 1, stop, "live");
        var rate = await Wrk.RateAsync(server, 200, seconds, stop, "live");
        return [firstVisits.Median, rate, actions.Median, .. onAPhone];
    }

    /// <summary>One at a time, each to a path that nobody has asked for.</summary>
    private async Task<Sample> TimeFirstVisitsAsync(RunningServer server, int count)
    {
        var times = new Sample();
        for (var visit = 0; visit < count; visit++)
        {
            // Both servers store a page after they have sent it.
            await Task.Delay(150, stop);
            var started = Stopwatch.GetTimestamp();
            await Visits.VerifyAsync(new(server.Url, $"/cards/200-{Guid.NewGuid():N}"), 200, stop);
            times.Add(Stopwatch.GetElapsedTime(started).TotalMilliseconds);
        }

        return times;
    }
}
