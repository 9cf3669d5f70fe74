using System.Net.Sockets;
using System.Text;
using System.Text.RegularExpressions;
using Fermata.Cli;

namespace Fermata.Bench;

/// <summary>What tabs that wait for changes cost an instance on Kestrel. Each follows another row, but ten share the first.</summary>
internal sealed partial class LiveBenchmark(Lineup lineup, int rounds, int seconds, CancellationToken stop)
{
    private const int Tabs = 5000;
    private const int Sharing = 10;

    public async Task RunAsync()
    {
        var folder = Directory.CreateTempSubdirectory("fermata-bench-");
        var site = (await lineup.KestrelAsync()).With("Wares", TrackingBenchmark.CreateDatabase(folder.FullName));
        await using (
            var servers = await RunningServers.StartAsync([site.With("Logging__LogLevel__Default", "Warning")], stop)
        )
        {
            await MeasureAsync(servers.All[0]);
        }

        folder.Delete(recursive: true);
    }

    private async Task MeasureAsync(RunningServer server)
    {
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = server.Url };
        var tokens = new List<string>();
        foreach (var id in Enumerable.Range(1, Tabs).Select(tab => Math.Max(tab, Sharing)))
        {
            var data = await http.GetStringAsync(new Uri($"/follow/{id}?_fermata=data", UriKind.Relative), stop);
            tokens.Add(Token().Match(data).Groups[1].Value);
        }

        await Wrk.RateAsync(server, 200, Benchmark.WarmUpSlices * Benchmark.SliceSeconds, stop);
        var idle = (await server.MemoryAsync(stop))[0];
        Sample alone = [];
        Sample beside = [];
        var most = idle;
        for (var round = 1; round <= rounds; round++)
        {
            alone.Add(await Wrk.RateAsync(server, 200, seconds, stop));
            await using var tabs = await WaitingTabs.OpenAsync(server.Url, tokens, stop);
            beside.Add(await Wrk.RateAsync(server, 200, seconds, stop));
            most = round == 1 ? (await server.MemoryAsync(stop))[0] : most;
        }

        await using var last = await WaitingTabs.OpenAsync(server.Url, tokens, stop);
        using var saved = await http.PostAsync(new Uri($"/api/wares/{Sharing}/7", UriKind.Relative), null, stop);
        await Task.Delay(3000, stop);

        string[][] rows =
        [
            ["The worker's memory for each tab, kB", $"{(most - idle) * 1000 / Tabs:0}"],
            ["A warm page with no tab waiting, requests a second", $"{alone}"],
            ["The same beside the tabs", $"{beside}"],
            [$"Tabs told to refresh by a save that {Sharing} have read", $"{last.Answered}"],
        ];
        Report.Publish("live", [Report.Table([$"{Tabs:N0} waiting tabs", ""], rows)]);
    }

    [GeneratedRegex("\"token\":\"(.+)\"")]
    private static partial Regex Token();

    /// <summary>Bare sockets, so that the load generator itself stays small.</summary>
    private sealed class WaitingTabs : IAsyncDisposable
    {
        private static readonly TimeSpan Settling = TimeSpan.FromSeconds(1);

        private readonly List<Socket> _sockets = [];

        public int Answered => _sockets.Count(socket => socket.Available > 0);

        public static async Task<WaitingTabs> OpenAsync(Uri site, List<string> tokens, CancellationToken stop)
        {
            var tabs = new WaitingTabs();
            foreach (var token in tokens)
            {
                var socket = new Socket(SocketType.Stream, ProtocolType.Tcp);
                tabs._sockets.Add(socket);
                await socket.ConnectAsync(site.Host, site.Port, stop);
                var request =
                    $"POST /_fermata/live HTTP/1.1\r\nHost: {site.Authority}\r\nUser-Agent: {Visits.UserAgent}\r\nContent-Length: {token.Length}\r\n\r\n{token}";
                await socket.SendAsync(Encoding.ASCII.GetBytes(request), stop);
            }

            await Task.Delay(Settling, stop);
            return tabs.Answered == 0 ? tabs : throw new CommandException($"{tabs.Answered} tabs were not held.");
        }

        public async ValueTask DisposeAsync()
        {
            _sockets.ForEach(socket => socket.Dispose());
            await Task.Delay(Settling);
        }
    }
}
