using System.Data.Common;
using System.Reflection;
using Fermata.EntityFrameworkCore;
using Microsoft.Data.SqlClient;
using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Diagnostics;

namespace Fermata.Tests.Data;

/// <summary>Where the tracking cannot be sure, it refreshes or warns, and is never silent.</summary>
[Trait("Needs", "Nothing")]
public sealed class DoubtTests : IDisposable
{
    private readonly Tracking _tracking = new();
    private readonly SqliteConnection _connection = new("Data Source=:memory:");
    private readonly Lines _log = new();

    public DoubtTests() => _connection.Open();

    [Theory]
    [InlineData(-2, 11, true)]
    [InlineData(10054, 20, true)]
    [InlineData(40613, 16, true)]
    [InlineData(2627, 14, false)]
    [InlineData(50000, 16, false)]
    public async Task SqlServerFails_TheWriteIsPublished_UnlessItWasRefused(int number, byte severity, bool isPublished)
    {
        await _tracking.AppendAsync("watch:shelves");
        var options = new DbContextOptionsBuilder<Market>()
            .UseSqlServer("Server=127.0.0.1,1")
            .AddInterceptors(new NoServer(), new Failing(SqlExceptionOf(number, severity)));
        await using var db = new Market(options.UseFermata(_tracking.Services).Options);
        db.Update(new Shelf(7));
        await Assert.ThrowsAnyAsync<Exception>(() => db.SaveChangesAsync());
        Assert.Equal(isPublished, (await _tracking.LogAsync()).Entries.ContainsKey("db:shelves#7"));
    }

    [Theory]
    [InlineData(
        "DECLARE @t TABLE (Id int); INSERT INTO @t SELECT Id FROM Items; DELETE FROM @t WHERE Id = 1; SELECT * FROM @t",
        false
    )]
    [InlineData("SELECT Id INTO #t FROM Items; UPDATE #t SET Id = 1; INSERT [#t] VALUES (2); SELECT * FROM #t", false)]
    [InlineData("CREATE TEMP TABLE t (Id int); INSERT INTO t VALUES (1); SELECT * FROM t", false)]
    [InlineData("-- We update this daily\nSELECT * FROM Items WHERE Name = 'please delete me' FOR UPDATE", false)]
    [InlineData(
        "DECLARE @t TABLE (Id int); UPDATE Items SET Price = 1 OUTPUT inserted.Id INTO @t; SELECT * FROM @t",
        true
    )]
    [InlineData("DELETE FROM @t OUTPUT deleted.Id INTO Items; SELECT 1", true)]
    [InlineData("WITH gone AS (DELETE FROM \"Items\" RETURNING *) SELECT * FROM gone", true)]
    [InlineData("INSERT OR REPLACE INTO Items VALUES (1) RETURNING Id", true)]
    public void RawQuery_Writes_OnlyIfItNamesARealTable(string sql, bool writes) =>
        Assert.Equal(writes, RawSql.Writes(sql));

    [Fact]
    public async Task ProviderHasNoSql_ItIsWarnedOf_AndItsShellsGetTheAgeLimit()
    {
        var options = new DbContextOptionsBuilder<Keyed>()
            .UseInMemoryDatabase(World.NewId())
            .UseLoggerFactory(LinesLogger.FactoryFor(_log));
        await using var db = new Keyed(options.UseFermata(_tracking.Services).Options);
        Assert.NotEmpty(await Tracking.KeysOfAsync(() => db.Set<Row>().CountAsync()));
        Assert.Contains("cannot track Microsoft.EntityFrameworkCore.InMemory", _log.ToString());
    }

    [Fact]
    public async Task CommentNamesNoTable_ItIsWarnedOf_AndAnEntitysTableCounts()
    {
        await using var db = new Market(Sqlite<Market>().Options);
        await db.Database.EnsureCreatedAsync();
        Assert.Contains(
            "db:shelves",
            await Tracking.KeysOfAsync(() =>
                db.Shelves.FromSqlRaw("SELECT * FROM Shelves -- fermata-tables: Shelf").ToListAsync()
            )
        );
        Assert.Contains("names shelf, which is no table of Market", _log.ToString());
    }

    [Fact]
    public async Task TwoContextsGiveATableDifferentKeys_AWriteOfOneReachesTheOther()
    {
        await using var reader = new Market(Sqlite<Market>().Options);
        await reader.Database.EnsureCreatedAsync();
        var keys = await Tracking.KeysOfAsync(() => reader.Shelves.FindAsync(1).AsTask());
        var seen = (await _tracking.LogAsync()).Position;

        await using var writer = new Keyed(Sqlite<Keyed>().Options);
        writer.Add(new Row(Id: 1, Floor: 5));
        await writer.SaveChangesAsync();
        Assert.NotNull((await _tracking.LogAsync()).CauseSince(seen, keys));
    }

    [Fact]
    public async Task BulkWriteNamesManyKeys_TheyAreNotMultipliedOut()
    {
        await using var db = new Market(Sqlite<Market>().Options);
        await db.Database.EnsureCreatedAsync();
        await _tracking.AppendAsync("watch:items", "watch:itemlabel");
        await db.Database.ExecuteSqlRawAsync(
            "PRAGMA foreign_keys = OFF; INSERT INTO ItemLabel VALUES (1, 1) -- fermata-tables:"
        );
        var ids = Enumerable.Range(1, 300).ToList();
        var before = GC.GetAllocatedBytesForCurrentThread();
        db.Set<Dictionary<string, object>>("ItemLabel")
            .Where(row =>
                ids.Contains(EF.Property<int>(row, "ItemId")) && ids.Contains(EF.Property<int>(row, "LabelsId"))
            )
            .ExecuteDelete();
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 20_000_000);
        Assert.Contains("db:itemlabel#*", (await _tracking.LogAsync()).Entries.Keys);
    }

    public void Dispose()
    {
        _connection.Dispose();
        _tracking.Dispose();
    }

    /// <summary>Only the provider itself can make one.</summary>
    private static SqlException SqlExceptionOf(int number, byte severity)
    {
        const BindingFlags Hidden = BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static;
        var error = Activator.CreateInstance(
            typeof(SqlError),
            Hidden,
            null,
            [number, (byte)0, severity, "server", "It failed.", "", 1, null],
            null
        );
        var errors = Activator.CreateInstance(typeof(SqlErrorCollection), nonPublic: true);
        typeof(SqlErrorCollection).GetMethod("Add", Hidden)!.Invoke(errors, [error]);
        var create = typeof(SqlException).GetMethod(
            "CreateException",
            Hidden,
            [typeof(SqlErrorCollection), typeof(string)]
        );
        return (SqlException)create!.Invoke(null, [errors, "16"])!;
    }

    private DbContextOptionsBuilder<T> Sqlite<T>()
        where T : DbContext =>
        new DbContextOptionsBuilder<T>()
            .UseSqlite(_connection)
            .UseLoggerFactory(LinesLogger.FactoryFor(_log))
            .UseFermata(_tracking.Services);

    private sealed record Row(int Id, int Floor);

    private sealed class Keyed(DbContextOptions options) : DbContext(options)
    {
        protected override void OnModelCreating(ModelBuilder modelBuilder) =>
            modelBuilder.Entity<Row>().ToTable("Shelves").HasKey(row => row.Floor);
    }

    private sealed class NoServer : DbConnectionInterceptor
    {
        public override ValueTask<InterceptionResult> ConnectionOpeningAsync(
            DbConnection connection,
            ConnectionEventData eventData,
            InterceptionResult result,
            CancellationToken cancellationToken = default
        ) => new(InterceptionResult.Suppress());
    }

    private sealed class Failing(Exception exception) : DbCommandInterceptor
    {
        public override ValueTask<InterceptionResult<DbDataReader>> ReaderExecutingAsync(
            DbCommand command,
            CommandEventData eventData,
            InterceptionResult<DbDataReader> result,
            CancellationToken cancellationToken = default
        ) => throw exception;
    }
}
