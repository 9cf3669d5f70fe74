using System.Diagnostics;
using Fermata.Freshness;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace Fermata.Bench;

/// <summary>What <c>UseFermata</c> adds to a query for one row. SQLite in the same process is the worst case, as no network hides it.</summary>
internal static class TrackingBenchmark
{
    private const int Wares = 5000;
    private const int QueriesInATurn = 500;
    private const int Turns = 200;

    /// <summary>Gives its connection string.</summary>
    public static string CreateDatabase(string folder)
    {
        var connection = $"Data Source={Path.Combine(folder, "wares.db")}";
        using var db = new WaresDb(new DbContextOptionsBuilder<WaresDb>().UseSqlite(connection).Options);
        db.Database.EnsureCreated();
        db.AddRange(Enumerable.Range(1, Wares).Select(id => new Ware(id, $"ware-{id}")));
        db.SaveChanges();
        return connection;
    }

    public static async Task RunAsync(string storage)
    {
        var folder = Directory.CreateTempSubdirectory("fermata-bench-");
        var connection = CreateDatabase(folder.FullName);
        IConfiguration settings = new ConfigurationBuilder()
            .AddInMemoryCollection([new("AzureWebJobsStorage", storage)])
            .Build();
        await using var services = new ServiceCollection().AddSingleton(settings).BuildServiceProvider();
        var plain = new DbContextOptionsBuilder<WaresDb>().UseSqlite(connection).Options;
        var tracked = new DbContextOptionsBuilder<WaresDb>().UseSqlite(connection).UseFermata(services).Options;
        Way[] ways =
        [
            new("By key, without the package", plain, false),
            new("With `UseFermata`", tracked, false),
            new("The same, for a shell", tracked, true),
            new("By a column, without the package", plain, false) { IsBySlug = true },
            new("By a column, for a shell", tracked, true) { IsBySlug = true },
        ];

        // The first half is for the compiler.
        for (var turn = -Turns; turn < Turns; turn++)
        {
            foreach (var way in turn % 2 == 0 ? ways : [.. ways.AsEnumerable().Reverse()])
            {
                var time = await TimeAsync(way);
                if (turn >= 0)
                {
                    way.Times.Add(time);
                }
            }
        }

        var rows = ways.Select(way =>
            (string[])
                [
                    way.Name,
                    $"{way.Times.Median:0.0}",
                    $"{(way.Times.Median / ways.First(other => other.IsBySlug == way.IsBySlug).Times.Median) - 1:0%}",
                ]
        );
        Report.Publish(
            "tracking",
            [Report.Table(["A new context and a query for one row", "Microseconds", "Added"], rows)]
        );
        Microsoft.Data.Sqlite.SqliteConnection.ClearAllPools();
        folder.Delete(recursive: true);
    }

    private static async Task<double> TimeAsync(Way way)
    {
        PageReads.Current.Value = way.IsForShell ? new() : null;
        var started = Stopwatch.GetTimestamp();
        for (var id = 1; id <= QueriesInATurn; id++)
        {
            await using var db = new WaresDb(way.Options);
            var slug = $"ware-{id}";
            _ = way.IsBySlug ? await db.Wares.SingleAsync(ware => ware.Slug == slug) : await db.Wares.FindAsync(id);
        }

        return Stopwatch.GetElapsedTime(started).TotalMicroseconds / QueriesInATurn;
    }

    private sealed record Way(string Name, DbContextOptions<WaresDb> Options, bool IsForShell)
    {
        public bool IsBySlug { get; init; }

        public Sample Times { get; } = [];
    }
}
