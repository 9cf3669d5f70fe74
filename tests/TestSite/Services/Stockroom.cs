using Microsoft.EntityFrameworkCore;

namespace Fermata.Services;

public sealed record Ware(int Id, string Name);

public sealed record Entry(Guid Id);

public sealed record Story(int Id, int Tenant, string Slug)
{
    public List<Reaction> Reactions { get; } = [];
}

public sealed record Reaction(int Id, int StoryId);

public sealed class WaresDb(DbContextOptions<WaresDb> options) : DbContext(options)
{
    public DbSet<Ware> Wares => Set<Ware>();

    public DbSet<Story> Stories => Set<Story>();

    /// <summary>No shell reads it.</summary>
    public DbSet<Entry> Audit => Set<Entry>();
}

/// <summary>Plain EF Core, on the SQLite file that the setting Wares names.</summary>
[ReactService]
public sealed class Stockroom(WaresDb db)
{
    public async Task<Ware?> FindAsync(int id) => await db.Wares.FindAsync(id);

    public Task<List<string>> FirstAsync() =>
        db.Wares.OrderBy(ware => ware.Id).Select(ware => ware.Name).Take(3).ToListAsync();

    public Task<int> NamedAsync(string name) => db.Wares.CountAsync(ware => ware.Name == name);

    public Task<Story?> StoryAsync(int tenant, string slug) =>
        db
            .Stories.Include(story => story.Reactions)
            .SingleOrDefaultAsync(story => story.Tenant == tenant && story.Slug == slug);

    public Task<int> StoriesAsync(int tenant) => db.Stories.CountAsync(story => story.Tenant == tenant);

    /// <summary>EF Core is not told how that ends.</summary>
    public async Task SaveInOwnTransactionAsync(int id, string name)
    {
        await db.Database.OpenConnectionAsync();
        await using var transaction = await db.Database.GetDbConnection().BeginTransactionAsync();
        await db.Database.UseTransactionAsync(transaction);
        await SaveAsync(id, name);
        await transaction.CommitAsync();
    }

    public async Task SaveAsync(int id, string name)
    {
        var exists = await db.Wares.AnyAsync(ware => ware.Id == id);
        db.Entry(new Ware(id, name)).State = exists ? EntityState.Modified : EntityState.Added;
        await db.SaveChangesAsync();
    }

    internal static void Add(IHostApplicationBuilder builder)
    {
        if (builder.Configuration["Wares"] is { } file)
        {
            builder.Services.AddDbContextPool<WaresDb>(
                (services, db) => db.UseSqlite($"Data Source={file}").UseFermata(services)
            );
        }
    }

    internal static void Map(IEndpointRouteBuilder endpoints)
    {
        endpoints.MapPost("/api/wares/{id}/{name}", async (HttpContext context, int id, string name) =>
        {
            await new Stockroom(context.RequestServices.GetRequiredService<WaresDb>()).SaveAsync(id, name);
            return context.Request.Query.ContainsKey("redirect")
                ? Results.Redirect($"/wares/{id}")
                : Results.NoContent();
        });
        endpoints.MapPost("/api/stories/{id}", async (HttpContext context, int id, int? tenant) =>
        {
            var db = context.RequestServices.GetRequiredService<WaresDb>();
            db.Add(tenant is null ? (object)new Reaction(0, id) : new Story(id, tenant.Value, $"story-{id}"));
            await db.SaveChangesAsync();
        });
        endpoints.MapPost("/api/audit", async context =>
        {
            var db = context.RequestServices.GetRequiredService<WaresDb>();
            db.Add(new Entry(Guid.NewGuid()));
            await db.SaveChangesAsync();
        });
    }
}
