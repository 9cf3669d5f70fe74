using System.IO.Compression;
using Fermata.Cli;
using Fermata.Cli.LocalHost;
using Fermata.Cli.Running;
using Fermata.Tests.Support;

namespace Fermata.Bench;

/// <summary>What a visitor sees when their request has to start the server, with nginx as a cache in front.</summary>
internal sealed class CdnBenchmark(Lineup lineup, CancellationToken stop)
{
    private const int Loads = 11;

    public async Task RunAsync()
    {
        await lineup.FermataAsync();
        var next = (await lineup.NextAsync()).Alone;
        var unpacked = Path.ChangeExtension(Lineup.FermataPackage, null);
        await ZipFile.ExtractToDirectoryAsync(Lineup.FermataPackage, unpacked, overwriteFiles: true, stop);

        await using var fermataOrigin = new ScaledToZero(() => LaunchWorkerAsync(unpacked));
        await using var nextOrigin = new ScaledToZero(() => Task.FromResult(Launch(next)));
        await using var fermataCache = await Nginx.StartAsync(fermataOrigin.Port);
        await using var nextCache = await Nginx.StartAsync(nextOrigin.Port);
        await using var browsing = await Browsing.StartAsync();
        (string Name, Uri Url, Sample Paint, Sample Holes)[] rows =
        [
            ("Fermata, with `cdn`", new(fermataCache.Url, "/edge/200"), [], []),
            ("Fermata, without", new(fermataCache.Url, "/cards/200"), [], []),
            ("Next.js", new(nextCache.Url, "/cards/200"), [], []),
        ];

        // The first load of each is not counted: it fills nginx's cache, and stores the shell.
        for (var load = 0; load <= Loads; load++)
        {
            foreach (var row in rows)
            {
                var (paint, holes) = await browsing.TimePaintAndHolesAsync(row.Url);
                await fermataOrigin.StopServerAsync();
                await nextOrigin.StopServerAsync();
                if (load > 0)
                {
                    row.Paint.Add(paint);
                    row.Holes.Add(holes);
                }
            }
        }

        var cells = rows.Select(row => (string[])[row.Name, $"{row.Paint}", $"{row.Holes}"]);
        Report.Publish(
            "cdn",
            [Report.Table(["With the server stopped", "First paint, ms", "Holes on show, ms"], cells)]
        );
    }

    private static (int, IAsyncDisposable) Launch(Server server)
    {
        var port = Ports.AnyFree();
        return (port, new ChildProcess(server.Launch(port), line => Server.Complain(server.Name, line)));
    }

    private async Task<(int, IAsyncDisposable)> LaunchWorkerAsync(string folder)
    {
        var host = await FunctionsHost.StartAsync(
            new(folder, 0, lineup.Environment, line => Server.Complain("Fermata", line)),
            stop
        );
        return (host.Url.Port, host);
    }
}
