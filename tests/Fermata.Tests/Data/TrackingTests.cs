using System.Data.Common;
using System.Text.Json;
using System.Transactions;
using Fermata.Freshness;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Diagnostics;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace Fermata.Tests.Data;

public sealed class TrackingTests : IDisposable
{
    private readonly Tracking _tracking = new();
    private readonly Scratch _folder = new();

    private DbContextOptionsBuilder<Market> Sqlite =>
        new DbContextOptionsBuilder<Market>().UseSqlite($"Data Source={_folder["market.db"]}");

    [Fact]
    public async Task RandomQueriesAndWrites_OnSqlite_NoAnswerChangesWithoutGoingStale() =>
        await PlayAsync(await CreateAsync(Sqlite), steps: 400);

    [Fact(Explicit = true)]
    public async Task RandomQueriesAndWrites_OnPostgres_NoAnswerChangesWithoutGoingStale_AndATransactionScopeCountsAtItsEnd()
    {
        await using var server = await Postgres.StartAsync();
        var contexts = await CreateAsync(new DbContextOptionsBuilder<Market>().UseNpgsql(server.Connection));
        await PlayAsync(contexts, steps: 1500);

        foreach (var commits in (bool[])[false, true])
        {
            var before = await _tracking.LogAsync();
            using (var scope = new TransactionScope(TransactionScopeAsyncFlowOption.Enabled))
            {
                await using var db = contexts.CreateDbContext();
                db.Add(new Shelf(99));
                await db.SaveChangesAsync();
                Assert.Same(before, await _tracking.LogAsync());
                if (commits)
                {
                    scope.Complete();
                }
            }

            Assert.Equal(commits, (await _tracking.LogAsync()).Entries.ContainsKey("db:shelves#99"));
        }

        await AssertForeignTransactionCountsAsync(contexts);
    }

    [Fact]
    public async Task QueryByKey_DependsOnItsRow_AnyOtherOnItsTable_AndAViewOnAll_UnlessItsTablesAreNamed()
    {
        await using var db = (await CreateAsync(Sqlite)).CreateDbContext();
        Assert.Equal(
            ["db:shelves#*", "db:shelves#7", "db:*#*"],
            await Tracking.KeysOfAsync(() => db.Shelves.FindAsync(7).AsTask())
        );
        Assert.Contains(
            "db:shelves#8",
            await Tracking.KeysOfAsync(() =>
                db.Shelves.Where(shelf => new List<int> { 7, 8 }.Contains(shelf.Id)).ToListAsync()
            )
        );
        Assert.Equal(["db:shelves", "db:*#*"], await Tracking.KeysOfAsync(() => db.Shelves.CountAsync()));
        Assert.Equal(["db:*", "db:*#*"], await Tracking.KeysOfAsync(() => db.DearItems.CountAsync()));
        Assert.Equal(
            ["db:items", "db:*#*"],
            await Tracking.KeysOfAsync(() => db.DearItems.TagWith("fermata-tables: dbo.Items").CountAsync())
        );
    }

    [Fact]
    public async Task TransactionThatIsBegunAndCommittedOutsideEf_CountsWhenItIsOver() =>
        await AssertForeignTransactionCountsAsync(await CreateAsync(Sqlite));

    [Fact]
    public async Task RowThatAnInterceptorAdds_Counts_AndOneThatRewritesTheSql_HidesNothing()
    {
        await using var db = (await CreateAsync(Sqlite.AddInterceptors(new Meddler(), new Hinter()))).CreateDbContext();
        Assert.Contains("db:labels#5", await Tracking.KeysOfAsync(() => db.Labels.FindAsync(5).AsTask()));
        db.Add(new Shelf(1));
        await db.SaveChangesAsync();
        Assert.Contains("db:labels#5", (await _tracking.LogAsync()).Entries.Keys);
    }

    [Fact]
    public void BeforeTheProvider_OrWithNoSiteAndNoStorage_ItFailsWithTheCure()
    {
        var early = new DbContextOptionsBuilder<Market>()
            .UseFermata(_tracking.Services)
            .UseSqlite("Data Source=:memory:");
        Assert.Contains(
            "after the provider",
            Assert.Throws<InvalidOperationException>(() => new Market(early.Options).Model).Message
        );

        using var alone = new ServiceCollection()
            .AddSingleton<IConfiguration>(new ConfigurationManager())
            .BuildServiceProvider();
        Assert.Contains("AzureWebJobsStorage", Assert.ThrowsAny<Exception>(() => Sqlite.UseFermata(alone)).Message);
    }

    public void Dispose()
    {
        _tracking.Dispose();
        Microsoft.Data.Sqlite.SqliteConnection.ClearAllPools();
        _folder.Dispose();
    }

    private static async Task<Answer> AskAsync(
        PooledDbContextFactory<Market> contexts,
        int query,
        int id,
        LogPosition seen
    )
    {
        await using var db = contexts.CreateDbContext();
        db.ChangeTracker.QueryTrackingBehavior = QueryTrackingBehavior.NoTracking;
        object? value = null;
        var keys = await Tracking.KeysOfAsync(async () => value = await MarketMoves.Queries[query](db, id));
        return new(query, id, JsonSerializer.Serialize(value), keys, seen);
    }

    private async Task AssertForeignTransactionCountsAsync(PooledDbContextFactory<Market> contexts)
    {
        await using var db = contexts.CreateDbContext();
        await Tracking.KeysOfAsync(() => db.Labels.CountAsync());
        await db.Database.OpenConnectionAsync();
        await using var transaction = await db.Database.GetDbConnection().BeginTransactionAsync();
        await db.Database.UseTransactionAsync(transaction);
        db.Add(new Label(77));
        await db.SaveChangesAsync();
        Assert.DoesNotContain("db:labels#77", (await _tracking.LogAsync()).Entries.Keys);
        await transaction.CommitAsync();
        await Patience.UntilAsync(_tracking.LogAsync, log => log.Entries.ContainsKey("db:labels#77"));
    }

    private async Task<PooledDbContextFactory<Market>> CreateAsync(DbContextOptionsBuilder<Market> options)
    {
        var contexts = new PooledDbContextFactory<Market>(options.UseFermata(_tracking.Services).Options);
        await using var db = contexts.CreateDbContext();
        await db.Database.EnsureCreatedAsync();
        await db.Database.ExecuteSqlRawAsync("""CREATE VIEW "Dear" AS SELECT "Id" FROM "Items" WHERE "Price" > 3""");
        await _tracking.LogAsync();
        return contexts;
    }

    private async Task PlayAsync(PooledDbContextFactory<Market> contexts, int steps)
    {
        var random = new Random(1);
        var answers = new List<Answer>();
        for (var number = 0; number < MarketMoves.Queries.Length * MarketMoves.Ids; number++)
        {
            answers.Add(
                await AskAsync(
                    contexts,
                    number / MarketMoves.Ids,
                    1 + (number % MarketMoves.Ids),
                    (await _tracking.LogAsync()).Position
                )
            );
        }

        var (changed, kept, needless, needlessByTable) = (0, 0, 0, 0);
        for (var step = 0; step < steps; step++)
        {
            var before = await _tracking.LogAsync();
            var write = random.Next(MarketMoves.Writes.Length);
            var isCommitted = await WriteAsync(contexts, write, random);
            var log = await _tracking.LogAsync();
            if (!isCommitted)
            {
                Assert.Same(before, log);
                continue;
            }

            for (var index = 0; index < answers.Count; index++)
            {
                var old = answers[index];
                var now = answers[index] = await AskAsync(contexts, old.Query, old.Id, log.Position);
                var isStale = log.CauseSince(old.Seen, old.Keys) is not null;
                Assert.True(
                    isStale || old.Json == now.Json,
                    $"Write {write} has changed query {old.Query} of {old.Id} unnoticed: {old.Json} to {now.Json}."
                );
                changed += old.Json == now.Json ? 0 : 1;
                kept += isStale || log == before ? 0 : 1;
                needless += isStale && old.Json == now.Json ? 1 : 0;
                var byTable = Array.ConvertAll(old.Keys, key => DataKeys.IsOfColumn(key) ? DataKeys.TableOf(key) : key);
                needlessByTable += log.CauseSince(old.Seen, byTable) is not null && old.Json == now.Json ? 1 : 0;
            }
        }

        Console.WriteLine(
            $"{changed} answers changed. {needless} refreshes were needless, and would be {needlessByTable} if values counted as their tables."
        );
        Assert.InRange(needless, 0, needlessByTable * 0.95);
        Assert.InRange(changed, steps / 2, kept);
    }

    private async Task<bool> WriteAsync(PooledDbContextFactory<Market> contexts, int write, Random random)
    {
        var before = await _tracking.LogAsync();
        await using var db = contexts.CreateDbContext();
        db.Tenant = 1;
        await using var transaction = random.Next(3) == 0 ? await db.Database.BeginTransactionAsync() : null;
        try
        {
            MarketMoves.Writes[write](db, random.Next(1, MarketMoves.Ids + 1), random.Next(8));
            _ = random.Next(2) == 0 ? db.SaveChanges() : await db.SaveChangesAsync();
        }
        catch (Exception exception) when (exception is DbUpdateException or DbException)
        {
            return false;
        }

        if (transaction is null)
        {
            return true;
        }

        Assert.Same(before, await _tracking.LogAsync());
        switch (random.Next(5))
        {
            case 0:
                await transaction.RollbackAsync();
                return false;
            case 1:
                return false;
            case 2:
                transaction.Commit();
                return true;
            default:
                await transaction.CommitAsync();
                return true;
        }
    }

    private sealed record Answer(int Query, int Id, string Json, string[] Keys, LogPosition Seen);

    private sealed class Meddler : SaveChangesInterceptor
    {
        public override ValueTask<InterceptionResult<int>> SavingChangesAsync(
            DbContextEventData eventData,
            InterceptionResult<int> result,
            CancellationToken cancellationToken = default
        )
        {
            eventData.Context!.Add(new Label(5));
            return new(result);
        }
    }

    private sealed class Hinter : DbCommandInterceptor
    {
        public override ValueTask<InterceptionResult<DbDataReader>> ReaderExecutingAsync(
            DbCommand command,
            CommandEventData eventData,
            InterceptionResult<DbDataReader> result,
            CancellationToken cancellationToken = default
        )
        {
            command.CommandText += " -- a hint";
            return new(result);
        }
    }
}
