using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using Fermata.Cli;

namespace Fermata.Bench;

/// <summary>Writes the tables into docs/benchmark.md, between its markers, and the chart beside it.</summary>
internal static class Report
{
    public static void Write(List<Figures> all, List<Figures> started, int rounds, int seconds)
    {
        var peers = all.Where(figures => figures.Server.OtherPath is null).ToList();
        var fermata = all[0].RateByCards[200].Median;
        string[] sections =
        [
            Setting(rounds, seconds),
            Table("Requests a second", ["200 cards", "Fermata ÷ this", "20 cards", "2,000 cards"], all, figures =>
                [
                    $"{figures.RateByCards[200]}",
                    $"{fermata / figures.RateByCards[200].Median:0.0#}",
                    $"{figures.RateByCards[20]}",
                    $"{figures.RateByCards[2000]}",
                ]
            ),
            Table(
                "Requests a second, when each of the two holes calls C#",
                ["No call", "`fermata:dotnet`", "HTTP on loopback"],
                [.. all.Where(figures => figures.RateByCall.Count > 0)],
                figures =>
                    [
                        $"{figures.RateByCards[200]}",
                        $"{figures.RateByCall.GetValueOrDefault("dotnet")}",
                        $"{figures.RateByCall.GetValueOrDefault("http")}",
                    ]
            ),
            .. Figures.Waits.Select(wait =>
                Table(
                    wait == 0
                        ? "Milliseconds, with holes that are ready at once"
                        : $"Milliseconds, with holes that wait {wait} ms",
                    ["Shell, median", "Shell, 99th percentile", "Last byte, median", "Last byte, 99th percentile"],
                    peers,
                    figures => figures.TimesByWait[wait].Select(sample => $"{sample}")
                )
            ),
            Table(
                "Memory and cold start",
                ["MB, all processes", "Launch to first shell, ms", "Launch to first whole page, ms"],
                started,
                figures => [$"{figures.Memory}", $"{figures.FirstShell}", $"{figures.FirstWholePage}"]
            ),
            Table(
                "Requests a second, from a server's start",
                [
                    .. Enumerable
                        .Range(0, Benchmark.WarmUpSlices)
                        .Select(slice => $"{slice * Benchmark.SliceSeconds}–{(slice + 1) * Benchmark.SliceSeconds} s"),
                ],
                all,
                figures => figures.FirstRates.Select(Sample.Round)
            ),
        ];

        Publish("figures", sections);
        File.WriteAllText(Path.Combine(Workspace.Root, "docs", "images", "benchmark.svg"), Chart(peers));
    }

    /// <summary>Replaces what stands between the markers of that name.</summary>
    public static void Publish(string marker, string[] sections)
    {
        var text = string.Join("\n\n", sections);
        var page = Path.Combine(Workspace.Root, "docs", "benchmark.md");
        var between = new Regex($"(?<=<!-- {marker} -->).*(?=<!-- end of {marker} -->)", RegexOptions.Singleline);
        File.WriteAllText(page, between.Replace(File.ReadAllText(page), _ => $"\n\n{text}\n\n"));
        Console.WriteLine($"\n{text}\n\nWritten to {page}");
    }

    public static string Setting(int rounds, int seconds) =>
        $"{Machine()}. .NET {Environment.Version}, Node {Path.GetDirectoryName(Workspace.Node)!.Split('-')[^1]}, "
        + $"React {Lineup.VersionOf("react")}, Next.js {Lineup.VersionOf("next")}. {rounds} rounds of {seconds} s; each figure is the median, with the least and the most.";

    public static string Table(string[] columns, IEnumerable<string[]> rows)
    {
        string[][] lines = [columns, ["---", .. columns.Skip(1).Select(_ => "---:")], .. rows];
        return string.Join('\n', lines.Select(line => $"| {string.Join(" | ", line)} |"));
    }

    private static string Table(
        string title,
        string[] columns,
        List<Figures> rows,
        Func<Figures, IEnumerable<string>> cells
    ) =>
        $"### {title}\n\n{Table(["Server", .. columns], rows.Select(row => cells(row).Prepend(row.Server.Name).ToArray()))}";

    private static string Machine()
    {
        var model = File.Exists("/proc/cpuinfo")
            ? File.ReadLines("/proc/cpuinfo")
                .FirstOrDefault(line => line.StartsWith("model name", StringComparison.Ordinal))
            : null;
        return $"{Environment.ProcessorCount} cores ({model?.Split(": ")[^1] ?? $"{RuntimeInformation.OSArchitecture}"}), {RuntimeInformation.OSDescription}";
    }

    private static string Chart(List<Figures> servers)
    {
        var rates = servers
            .Select(figures => (figures.Server.Name, Rate: figures.RateByCards[200].Median))
            .OrderByDescending(bar => bar.Rate)
            .ToList();
        var bars = rates.Select(
            (bar, index) =>
            {
                var top = 48 + (index * 36);
                var width = Math.Round(400 * bar.Rate / rates[0].Rate);
                var colour = bar.Name.StartsWith("Fermata", StringComparison.Ordinal) ? "#9a3412" : "#a8a095";
                return $"""
                    <text x="290" y="{top + 17}" text-anchor="end">{bar.Name}</text>
                    <rect x="300" y="{top}" width="{width}" height="24" rx="3" fill="{colour}"/>
                    <text x="{308 + width}" y="{top + 17}">{Sample.Round(bar.Rate)}</text>
                    """;
            }
        );
        var height = 56 + (rates.Count * 36);
        return $"""
            <svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 780 {height}" font-family="system-ui, sans-serif" font-size="14" fill="#26201a">
            <rect width="100%" height="100%" fill="#fbf8f3"/>
            <text x="16" y="28" font-weight="bold">Requests a second: 200 cards, two holes, gzip</text>
            {string.Join('\n', bars)}
            </svg>

            """;
    }
}
