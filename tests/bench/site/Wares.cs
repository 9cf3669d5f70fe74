using Microsoft.EntityFrameworkCore;

namespace Fermata;

/// <summary>For the soak test's writes. The setting Wares names the database.</summary>
[ReactService]
public sealed class Wares(WaresDb db)
{
    /// <summary>Half of the pages go by the key, and half by a column.</summary>
    public async Task<Ware?> FindAsync(int id) =>
        id % 2 == 0
            ? await db.Wares.FindAsync(id)
            : await db.Wares.SingleOrDefaultAsync(ware => ware.Slug == $"ware-{id}");

    public Task<List<Ware>> DearestAsync() => db.Wares.OrderByDescending(ware => ware.Price).Take(20).ToListAsync();

    internal static void Add(IServiceCollection services, string connection) =>
        services.AddDbContextPool<WaresDb>((provider, db) => db.UseSqlite(connection).UseFermata(provider));

    internal static async Task SetPriceAsync(HttpContext context, int id, int price)
    {
        var db = context.RequestServices.GetRequiredService<WaresDb>();
        (await db.Wares.FindAsync(id))!.Price = price;
        await db.SaveChangesAsync();
    }
}
