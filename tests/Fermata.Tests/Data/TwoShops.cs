using Microsoft.EntityFrameworkCore;

namespace Fermata.Tests.Data;

/// <summary>Two instances on one database and one container.</summary>
public sealed class TwoShops(World world) : IAsyncLifetime
{
    public const string Poll = "GET invalidations.json";

    private readonly Scratch _folder = new();
    private readonly string _renders = World.NewId();

    public SiteSetup Setup { get; private set; } = null!;

    public StorageTap Storage { get; private set; } = null!;

    public RunningSite A { get; private set; } = null!;

    public RunningSite B { get; private set; } = null!;

    public Backend.Key Renders => world.Backend[_renders];

    public string Database => $"Data Source={_folder["wares.db"]}";

    internal WaresDb Open() => new(new DbContextOptionsBuilder<WaresDb>().UseSqlite(Database).Options);

    public async ValueTask InitializeAsync()
    {
        await using var db = Open();
        await db.Database.EnsureCreatedAsync();
        await db.Database.ExecuteSqlRawAsync("CREATE TABLE Audit (Id TEXT PRIMARY KEY)");
        await db.Database.ExecuteSqlRawAsync("CREATE TABLE Reaction (Id INTEGER PRIMARY KEY, StoryId INTEGER)");
        db.AddRange(Enumerable.Range(1, 1000).Select(id => new Ware(id, $"Ware {id}")));
        db.AddRange(Enumerable.Range(1, 1000).Select(id => new Story(id, id % 10, $"story-{id}")));
        await db.SaveChangesAsync();

        Storage = await StorageTap.StartAsync(world);
        Setup = new()
        {
            App = World.WaresApp,
            OnKestrel = true,
            Storage = Storage.Connection,
            Settings =
            {
                ["Fermata__Pool__Size"] = "1",
                ["Wares"] = _folder["wares.db"],
                ["RENDERS"] = _renders,
                ["Fermata__Storage__NewShellsPerHour"] = "5000",
            },
        };
        A = await world.StartAsync(Setup);
        B = await world.StartAsync(Setup);
    }

    public async Task ShowsAsync(string path, string heading)
    {
        await Patience.UntilAsync(() => A.GetAsync(path), reply => reply.TextOf("h1") == heading);
        await Patience.UntilAsync(() => B.GetAsync(path), reply => reply.TextOf("h1") == heading);
    }

    /// <summary>Until both have all of the log, and the list as it then is.</summary>
    public async Task SettleAsync()
    {
        await A.InvalidateAsync("settled");
        var sequence = (long)(await A.StatusAsync())["storage"]!["sequence"]!;
        await Patience.UntilAsync(B.StatusAsync, status => (long?)status["storage"]!["sequence"] >= sequence);
        await Patience.UntilAsync(() => A.GetAsync("/wares"), reply => reply.Header("Cache-Status") == "fermata; hit");
        await Patience.UntilAsync(() => B.GetAsync("/wares"), reply => reply.Header("Cache-Status") == "fermata; hit");
    }

    public Task PollsAsync(int more)
    {
        var wanted = Storage.Calls.Count(call => call == Poll) + more;
        return Patience.UntilAsync(() => Storage.Calls.Count(call => call == Poll) >= wanted);
    }

    public async ValueTask DisposeAsync()
    {
        await A.DisposeAsync();
        await B.DisposeAsync();
        await Storage.DisposeAsync();
        _folder.Dispose();
    }
}

internal sealed record Ware(int Id, string Name);

internal sealed record Story(int Id, int Tenant, string Slug);

internal sealed class WaresDb(DbContextOptions<WaresDb> options) : DbContext(options)
{
    public DbSet<Ware> Wares => Set<Ware>();

    public DbSet<Story> Stories => Set<Story>();
}
