using System.Globalization;
using Fermata.Cli;

namespace Fermata.Bench;

internal static class Wrk
{
    /// <summary>Requests a second. Meanwhile, sampled responses are checked.</summary>
    public static async Task<double> RateAsync(
        RunningServer running,
        int cards,
        int seconds,
        CancellationToken stop,
        string? folder = null
    )
    {
        var url = new Uri(running.Url, running.Server.PathFor(cards, folder));
        var isChecked = running.Server.OtherPath is null;
        var load = RateAsync(url, [], seconds, stop);
        while (await Task.WhenAny(load, Task.Delay(1000, stop)) != load && isChecked)
        {
            await Visits.VerifyAsync(url, cards, stop);
        }

        var rate = await load;

        // wrk just leaves. Let the server finish what it had begun before the next one is measured.
        if (isChecked)
        {
            await Visits.VerifyAsync(url, cards, stop);
        }

        return rate;
    }

    /// <summary>Loads it until three slices are no more than 5% faster than the three before. Gives each slice's rate.</summary>
    public static async Task<List<double>> WarmUpAsync(
        RunningServer running,
        CancellationToken stop,
        string? folder = null,
        int leastSlices = Benchmark.WarmUpSlices
    )
    {
        const int MostSlices = 24;
        List<double> rates = [];
        while (rates.Count < leastSlices || (rates.Count < MostSlices && IsRising()))
        {
            rates.Add(await RateAsync(running, 200, Benchmark.SliceSeconds, stop, folder));
        }

        Console.WriteLine($"Warmed up {running.Server.Name}: {string.Join(' ', rates.Select(Sample.Round))}");
        return rates;

        bool IsRising() => rates[^3..].Sum() > 1.05 * rates[^6..^3].Sum();
    }

    /// <summary>Requests a second. A status that is no success is an error.</summary>
    public static async Task<double> RateAsync(Uri url, string[] headers, int seconds, CancellationToken stop)
    {
        string[] arguments =
        [
            "--threads",
            "1",
            "--connections",
            $"{Visits.Connections}",
            "--duration",
            $"{seconds}",
            "--timeout",
            "30",
            "--header",
            "Accept-Encoding: gzip",
            "--header",
            $"User-Agent: {Visits.UserAgent}",
            .. headers.SelectMany(header => (string[])["--header", header]),
            "--script",
            Path.Combine(AppContext.BaseDirectory, "visitors.lua"),
            url.ToString(),
        ];
        var output = new List<string>();
        var exitCode = await ChildProcess.RunAsync(
            ChildProcess.StartInfo("wrk", arguments),
            output.Add,
            Console.Error.WriteLine,
            stop
        );
        var hasErrors = output.Any(line =>
            line.Contains("Non-2xx", StringComparison.Ordinal)
            || line.Contains("Socket errors", StringComparison.Ordinal)
        );
        if (exitCode != 0 || hasErrors)
        {
            throw new CommandException($"{url} failed under load:\n{string.Join('\n', output)}");
        }

        return double.Parse(
            output.Single(line => line.StartsWith("Requests/sec:", StringComparison.Ordinal))["Requests/sec:".Length..],
            CultureInfo.InvariantCulture
        );
    }
}
