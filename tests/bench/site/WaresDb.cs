using Microsoft.EntityFrameworkCore;

namespace Fermata;

[Index(nameof(Slug))]
public sealed record Ware(int Id, string Slug)
{
    public int Price { get; set; }
}

public sealed class WaresDb(DbContextOptions<WaresDb> options) : DbContext(options)
{
    public DbSet<Ware> Wares => Set<Ware>();
}
