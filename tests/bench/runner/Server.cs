using System.Diagnostics;
using System.Globalization;
using Fermata.Cli;

namespace Fermata.Bench;

/// <summary>A server under test, and the way to launch it on a port.</summary>
internal sealed record Server(string Name, Func<int, ProcessStartInfo> Launch)
{
    /// <summary>For one that serves another page than the benchmark's, and so takes part only in the main figure.</summary>
    public string? OtherPath { get; init; }

    /// <summary>Runs behind the local host, which stands in for Azure's and so does not count towards its memory.</summary>
    public bool Hosted { get; init; }

    /// <summary>The ways in which its holes can call C#: "dotnet" and "http". Each has its page in a folder of that name.</summary>
    public string[] Calls { get; init; } = [];

    /// <summary>Set for one that others must find.</summary>
    public int? Port { get; init; }

    /// <summary>For one that has a process for each core: a single one, which starts sooner.</summary>
    public Func<int, ProcessStartInfo>? LaunchAlone { get; init; }

    public Server Alone => this with { Launch = LaunchAlone ?? Launch };

    /// <summary>Where its usual page lies.</summary>
    public string Folder { get; init; } = "cards";

    public string PathFor(int cards, string? folder = null) => OtherPath ?? $"/{folder ?? Folder}/{cards}";

    public Server With(string variable, string value) =>
        this with
        {
            Launch = port =>
            {
                var start = Launch(port);
                start.Environment[variable] = value;
                return start;
            },
        };

    /// <summary>The same server, with all its processes held to the first core.</summary>
    public Server OnOneCore(string? instanceMegabytes = null) =>
        this with
        {
            Name = instanceMegabytes is null ? Name : $"{Name}, with the defaults of {instanceMegabytes} MB",
            Launch = port =>
            {
                var start = Alone.Launch(port);
                start.ArgumentList.Insert(0, "--cpu-list");
                start.ArgumentList.Insert(1, "0");
                start.ArgumentList.Insert(2, start.FileName);
                start.FileName = "taskset";
                if (instanceMegabytes is not null)
                {
                    start.Environment["Fermata__InstanceMegabytes"] = instanceMegabytes;
                }

                return start;
            },
        };

    public async Task<RunningServer> StartAsync(int port, CancellationToken stop)
    {
        var launched = Stopwatch.GetTimestamp();
        var process = new ChildProcess(Launch(port), line => Complain(Name, line));
        var running = new RunningServer(this, process, new($"http://127.0.0.1:{port}"));
        try
        {
            return running with
            {
                FirstPage = await Visits.FirstPageAsync(new(running.Url, PathFor(200)), launched, process.Exited, stop),
            };
        }
        catch
        {
            await process.DisposeAsync();
            throw;
        }
    }

    public static void Complain(string name, string line)
    {
        var isError =
            line.Contains("error", StringComparison.OrdinalIgnoreCase)
            && !line.Contains("closed early", StringComparison.Ordinal);
        if (isError || line.Contains("recycled", StringComparison.Ordinal))
        {
            Console.Error.WriteLine($"[{name}] {line}");
        }
    }
}

internal sealed record RunningServer(Server Server, ChildProcess Process, Uri Url)
{
    public FirstPage FirstPage { get; init; }

    /// <summary>Resident megabytes of each of its processes, a parent before its children.</summary>
    public async Task<List<double>> MemoryAsync(CancellationToken stop)
    {
        var table = new List<long[]>();
        var ps = ChildProcess.StartInfo("ps", ["-A", "-o", "pid=,ppid=,rss="]);
        await ChildProcess.RunAsync(
            ps,
            line =>
                table.Add([
                    .. line.Split(' ', StringSplitOptions.RemoveEmptyEntries)
                        .Select(cell => long.Parse(cell, CultureInfo.InvariantCulture)),
                ]),
            null,
            stop
        );
        return
        [
            .. Family(table.Single(row => row[0] == Process.Id))
                .Skip(Server.Hosted ? 1 : 0)
                .Select(row => row[2] * 1024 / 1e6),
        ];

        IEnumerable<long[]> Family(long[] parent) =>
            table.Where(row => row[1] == parent[0]).SelectMany(Family).Prepend(parent);
    }
}

/// <summary>Milliseconds from a launch.</summary>
internal readonly record struct FirstPage(double Shell, double Whole);
