using System.Text;
using Fermata.Freshness;
using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;

namespace Fermata.Tests.Data;

/// <summary>Which reads a write concerns. Each test begins with two posts of tenant 1 and one of tenant 2, each with a comment.</summary>
[Trait("Needs", "Nothing")]
public sealed class ColumnTests : IAsyncLifetime
{
    private readonly Tracking _tracking = new();
    private readonly SqliteConnection _connection = new("Data Source=:memory:");
    private readonly Dictionary<string, string[]> _reads = [];
    private LogPosition _seen = LogPosition.Unknown;

    public async ValueTask InitializeAsync()
    {
        await _connection.OpenAsync();
        await using var db = Open();
        await db.Database.EnsureCreatedAsync();
        db.AddRange(PostOf(1, 1, "ada@example.com"), PostOf(2, 1, "two"), PostOf(3, 2, "two"));
        await db.SaveChangesAsync();
        await _tracking.LogAsync();

        await ReadAsync("page1", 1, market => PageAsync(market, "ada@example.com"));
        await ReadAsync("page2", 1, market => PageAsync(market, "two"));
        await ReadAsync("page3", 2, market => PageAsync(market, "two"));
        await ReadAsync("list1", 1, market => market.Posts.ToListAsync());
        await ReadAsync("list2", 2, market => market.Posts.ToListAsync());
        await ReadAsync("comments2", 1, market => market.Comments.CountAsync(comment => comment.PostId == 2));
        _seen = (await _tracking.LogAsync()).Position;

        static Post PostOf(int id, int tenant, string slug) =>
            new(id)
            {
                Tenant = tenant,
                Slug = slug,
                Comments = { new(id) { Tenant = tenant } },
            };

        static Task PageAsync(Market db, string slug) =>
            db.Posts.Include(post => post.Comments).SingleAsync(post => post.Slug == slug);
    }

    [Fact]
    public async Task NewComment_ConcernsOnlyItsPost() =>
        Assert.Equal("page1", await StaleAfterAsync(db => db.Add(new Comment(9) { PostId = 1 })));

    [Fact]
    public async Task NewPost_ConcernsOnlyItsTenantsList() =>
        Assert.Equal(
            "list2",
            await StaleAfterAsync(db => db.Add(new Post(9) { Tenant = 2, Slug = "ada@example.com" }))
        );

    [Fact]
    public async Task MovedComment_ConcernsBothPosts() =>
        Assert.Equal("page1 page2 comments2", await StaleAfterAsync(db => db.Comments.Find(1)!.PostId = 2));

    [Fact]
    public async Task BulkUpdate_ConcernsTheRowsOfItsCondition() =>
        Assert.Equal(
            "page1",
            await StaleAfterAsync(db =>
                db.Comments.Where(comment => comment.PostId == 1)
                    .ExecuteUpdate(set => set.SetProperty(comment => comment.Likes, 1))
            )
        );

    [Fact]
    public async Task Stub_ConcernsEveryReadOfItsTable() =>
        Assert.Equal(
            "page1 page2 page3 comments2",
            await StaleAfterAsync(db => db.Update(new Comment(1) { PostId = 1 }))
        );

    [Fact]
    public async Task RowIsMovedAfterItWasLoaded_ItsUpdateReachesWhereItIsNow()
    {
        await using var slow = Open();
        var comment = await slow.Comments.FindAsync(1);
        await StaleAfterAsync(db => db.Comments.Find(1)!.PostId = 2);
        _seen = (await _tracking.LogAsync()).Position;

        comment!.Likes++;
        await slow.SaveChangesAsync();
        Assert.Contains("comments2", await StaleAfterAsync(_ => { }));
    }

    [Fact]
    public async Task WriteNamesNoValues_AsOneOfRelease3_ItConcernsAllOfItsTable_AlsoAfterANewerOne()
    {
        await _tracking.AppendAsync("db:comments", "db:comments#2");
        Assert.Equal("page1 page2 page3 comments2", await StaleAfterAsync(_ => { }));
        Assert.Equal("page1 page2 page3 comments2", await StaleAfterAsync(db => db.Add(new Comment(9) { PostId = 1 })));

        _seen = (await _tracking.LogAsync()).Position;
        Assert.Equal("page1", await StaleAfterAsync(db => db.Add(new Comment(10) { PostId = 1 })));
    }

    [Fact]
    public async Task Values_CannotBeReadInTheLog_NorInAShellsKeys()
    {
        await StaleAfterAsync(db => db.Posts.Find(1)!.Views++);
        var stored = Encoding.UTF8.GetString((await _tracking.LogAsync()).ToBytes()) + string.Concat(_reads["page1"]);
        Assert.Contains("db:posts.slug#", stored);
        Assert.DoesNotContain("example", stored);
    }

    public async ValueTask DisposeAsync()
    {
        await _connection.DisposeAsync();
        _tracking.Dispose();
    }

    private Market Open() =>
        new(new DbContextOptionsBuilder<Market>().UseSqlite(_connection).UseFermata(_tracking.Services).Options);

    private async Task ReadAsync(string name, int tenant, Func<Market, Task> query)
    {
        await using var db = Open();
        db.Tenant = tenant;
        _reads[name] = await Tracking.KeysOfAsync(() => query(db));
    }

    private async Task<string> StaleAfterAsync(Action<Market> write)
    {
        await using var db = Open();
        write(db);
        await db.SaveChangesAsync();
        var log = await _tracking.LogAsync();
        return string.Join(
            ' ',
            _reads.Where(read => log.CauseSince(_seen, read.Value) is not null).Select(read => read.Key)
        );
    }
}
