using System.Text.RegularExpressions;
using Fermata.Cli;

namespace Fermata.Bench;

/// <summary>One C# method, read by a browser: as a query, as a minimal API, and through a Next.js route handler that asks that API.</summary>
internal sealed class QueryBenchmark(Lineup lineup, int rounds, int seconds, CancellationToken stop)
{
    private const string Api = "/api/visitor?name=ada";
    private const string Query = "/_fermata/query/Visitors/find?a=%5B%22ada%22%5D";

    public async Task RunAsync()
    {
        await using var servers = await RunningServers.StartAsync(
            [await lineup.KestrelAsync(), await lineup.FermataAsync(), await lineup.NextAsync()],
            stop
        );
        var (kestrel, functions, next) = (servers.All[0].Url, servers.All[1].Url, servers.All[2].Url);
        var types = await File.ReadAllTextAsync(
            Path.Combine(Workspace.Root, "tests", "bench", "app", "fermata-dotnet.d.ts"),
            stop
        );
        string[] mark = [$"Fermata-Query: {Regex.Match(types, @"find\(.*; // (\w+)").Groups[1]}"];
        Way[] ways =
        [
            new("A query on Kestrel", new(kestrel, Query), mark),
            new("A minimal API on Kestrel", new(kestrel, Api), []),
            new("A query on Functions", new(functions, Query), mark),
            new("A minimal API on Functions", new(functions, Api), []),
            new("A Next.js route handler that asks the API on Kestrel", new(next, Api), []),
        ];
        foreach (var way in ways)
        {
            Console.WriteLine($"Warming up: {way.Name}");
            await Wrk.RateAsync(way.Url, way.Headers, 2 * seconds, stop);
        }

        for (var round = 1; round <= rounds; round++)
        {
            foreach (var way in round % 2 == 1 ? ways : ways.AsEnumerable().Reverse())
            {
                way.Rates.Add(await Wrk.RateAsync(way.Url, way.Headers, seconds, stop));
            }
        }

        var rows = ways.Select(way => (string[])[way.Name, $"{way.Rates}"]);
        Report.Publish(
            "queries",
            [Report.Setting(rounds, seconds), Report.Table(["Read as", "Requests a second"], rows)]
        );
    }

    private sealed record Way(string Name, Uri Url, string[] Headers)
    {
        public Sample Rates { get; } = [];
    }
}
