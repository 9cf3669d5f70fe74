using Microsoft.EntityFrameworkCore;

namespace Fermata.Tests.Data;

/// <summary>A model with each way in which EF Core spreads entities over tables.</summary>
internal sealed class Market(DbContextOptions options) : DbContext(options)
{
    public DbSet<Shelf> Shelves => Set<Shelf>();

    public DbSet<Item> Items => Set<Item>();

    public DbSet<Review> Reviews => Set<Review>();

    public DbSet<Label> Labels => Set<Label>();

    public DbSet<Vehicle> Vehicles => Set<Vehicle>();

    public DbSet<Article> Articles => Set<Article>();

    public DbSet<Stock> Stocks => Set<Stock>();

    public DbSet<Dear> DearItems => Set<Dear>();

    public DbSet<Post> Posts => Set<Post>();

    public DbSet<Comment> Comments => Set<Comment>();

    public int Tenant { get; set; } = 1;

    protected override void OnModelCreating(ModelBuilder modelBuilder)
    {
        var item = modelBuilder.Entity<Item>().HasQueryFilter(one => one.Price != 0);
        item.OwnsOne(one => one.Size);
        item.OwnsMany(one => one.Photos).HasKey(photo => photo.Id);
        item.OwnsMany(one => one.Remarks).ToJson();
        item.HasMany(one => one.Labels).WithMany();
        item.HasMany(one => one.Reviews).WithOne().HasForeignKey(review => review.ItemId);
        item.HasOne<Item>().WithMany().HasForeignKey(one => one.SuccessorId).OnDelete(DeleteBehavior.SetNull);
        var post = modelBuilder.Entity<Post>().HasQueryFilter(one => one.Tenant == Tenant);
        post.Property(one => one.Slug).UseCollation(Database.IsSqlite() ? "NOCASE" : null);
        post.HasOne(one => one.Label).WithMany().OnDelete(DeleteBehavior.SetNull);
        post.HasMany(one => one.Comments).WithOne().HasForeignKey(comment => comment.PostId);
        var comment = modelBuilder.Entity<Comment>().HasQueryFilter(one => one.Tenant == Tenant);
        comment.HasOne<Comment>().WithMany().HasForeignKey(one => one.ParentId).OnDelete(DeleteBehavior.Cascade);
        modelBuilder.Entity<Book>();
        modelBuilder.Entity<Vehicle>().UseTptMappingStrategy();
        modelBuilder.Entity<Van>();
        modelBuilder
            .Entity<Article>()
            .Property(article => article.Id)
            .UseCollation(Database.IsSqlite() ? "NOCASE" : null);
        modelBuilder.Entity<Stock>().HasKey(stock => new { stock.Depot, stock.Kind });
        modelBuilder.Entity<Stock>().Property(stock => stock.Kind).HasConversion<string>();
        modelBuilder.Entity<Dear>().ToView("Dear");
    }
}

internal sealed record Shelf(int Id)
{
    public int Floor { get; set; }
}

internal record Item(int Id, int ShelfId)
{
    public int Price { get; set; } = 1;

    public int? SuccessorId { get; set; }

    public Shelf Shelf { get; set; } = null!;

    public Size Size { get; set; } = new(1);

    public List<Photo> Photos { get; } = [];

    public List<Remark> Remarks { get; } = [];

    public List<Review> Reviews { get; } = [];

    public List<Label> Labels { get; } = [];
}

internal sealed record Book(int Id, int ShelfId, int Pages) : Item(Id, ShelfId);

internal sealed record Size(int Width);

internal sealed record Photo(int Id, int Width);

internal sealed record Remark(int Mood);

internal sealed record Review(int Id, int ItemId, int Stars);

internal sealed record Label(int Id);

internal record Vehicle(int Id)
{
    public int Wheels { get; set; }
}

internal sealed record Van(int Id) : Vehicle(Id)
{
    public int Load { get; set; }
}

internal sealed record Article(string Id, int Words);

internal sealed record Stock(Guid Depot, DayOfWeek Kind, int Count);

internal sealed record Dear(int Id);

internal sealed record Post(int Id)
{
    public int Tenant { get; set; } = 1;

    public string Slug { get; set; } = "";

    public int Views { get; set; }

    public int? LabelId { get; set; }

    public Label? Label { get; set; }

    public List<Comment> Comments { get; } = [];
}

internal sealed record Comment(int Id)
{
    public int Tenant { get; set; } = 1;

    public int PostId { get; set; }

    public int? ParentId { get; set; }

    public int Likes { get; set; }
}
