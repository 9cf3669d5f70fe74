using System.Runtime.CompilerServices;
using Microsoft.EntityFrameworkCore;

namespace Fermata.Tests.Data;

/// <summary>The queries and the writes that the property test draws from. Each takes a small id, and a write some value too.</summary>
internal static class MarketMoves
{
    public const int Ids = 4;

    private static readonly ConditionalWeakTable<object, Func<Market, int, Review?>> Compiled = [];

    public static Func<Market, int, Task<object?>>[] Queries { get; } =
    [
        async (db, id) => await db.Items.FindAsync(id),
        async (db, id) =>
            await db
                .Items.Where(item => item.Id == id)
                .Select(item => new
                {
                    item.Price,
                    item.SuccessorId,
                    item.Size,
                    item.Remarks,
                })
                .ToListAsync(),
        async (db, id) => await db.Items.Where(item => item.Id == id).Select(item => item.Shelf.Floor).ToListAsync(),
        async (db, id) =>
            await db
                .Items.Include(item => item.Reviews.OrderBy(review => review.Id))
                .AsSplitQuery()
                .SingleOrDefaultAsync(item => item.Id == id),
        async (db, id) => await db.Items.Where(item => item.Id == id).Select(item => item.Labels.Count).ToListAsync(),
        async (db, id) => await db.Items.Where(item => item.Id == id || item.Price > 4).CountAsync(),
        async (db, id) => await db.Items.Where(item => item.Id == id || item.Id == 1).SumAsync(item => item.Price),
        async (db, id) => await db.Items.Where(item => item.Id != id).SumAsync(item => item.Price),
        async (db, id) =>
            await db.Items.Where(item => new[] { id, id + 1 }.ToList().Contains(item.Id)).SumAsync(item => item.Price),
        async (db, id) =>
            await db
                .Items.Where(item => item.Id == id)
                .Select(item => db.Items.Count(other => other.Price > item.Price))
                .ToListAsync(),
        async (db, id) =>
            await db
                .Items.OrderByDescending(item => item.Price)
                .ThenBy(item => item.Id)
                .Take(2)
                .CountAsync(item => item.Id == id),
        async (db, id) => await db.Items.OfType<Book>().CountAsync(book => book.Pages > id),
        async (db, id) =>
            await db
                .Shelves.Where(shelf => shelf.Id == id)
                .Select(shelf => shelf.Floor)
                .Concat(db.Shelves.Select(shelf => shelf.Floor))
                .SumAsync(),
        async (db, id) =>
            await db
                .Reviews.GroupBy(review => review.ItemId)
                .CountAsync(group => group.Sum(review => review.Stars) > id),
        async (db, id) => await db.Labels.AnyAsync(label => label.Id == id),
        async (db, id) => await db.Vehicles.FindAsync(id),
        async (db, id) => await db.Articles.FindAsync(Slug(id).ToUpperInvariant()),
        async (db, id) => await db.Articles.FindAsync(Slug(id)),
        async (db, id) => await db.Stocks.FindAsync(Depot(id), DayOfWeek.Monday),
        async (db, id) =>
            await db.Stocks.Where(stock => stock.Depot == Depot(id) && stock.Kind == DayOfWeek.Tuesday).ToListAsync(),
        async (db, id) => await db.DearItems.AnyAsync(dear => dear.Id == id),
        async (db, id) => await db.DearItems.TagWith("fermata-tables: Items").CountAsync(dear => dear.Id >= id),
        async (db, id) =>
            await db
                .Database.SqlQuery<int>($"""SELECT "Floor" AS "Value" FROM "Shelves" WHERE "Id" = {id}""")
                .ToListAsync(),
        (db, id) => Task.FromResult<object?>(Compiled.GetValue(db.Model, _ => CompileReview())(db, id)),
        .. BlogMoves.Queries,
    ];

    /// <summary>What one leaves in the context is saved afterwards. Many break a constraint.</summary>
    public static Action<Market, int, int>[] Writes { get; } =
    [
        .. BlogMoves.Writes,
        (db, id, _) => db.Add(new Shelf(id)),
        (db, id, value) => db.Add(new Shelf(id) { Floor = value }),
        (db, id, value) => db.Add(new Item(id, Small(value)) { Price = value }),
        (db, id, value) => db.Add(new Item(id, 1) { Price = value }),
        (db, id, value) => db.Add(new Book(id, Small(value), value)),
        (db, id, value) => db.Add(new Review(id, Small(value), value)),
        (db, id, value) => db.Add(new Review(0, id, value)),
        (db, id, _) => db.Add(new Label(id)),
        (db, id, _) => db.Add(new Van(id)),
        (db, id, value) => db.Add(new Article(Slug(id), value)),
        (db, id, value) => db.Add(new Stock(Depot(id), (DayOfWeek)(1 + (value % 2)), value)),
        (db, id, value) => db.Shelves.Find(id)?.Floor = value,
        (db, id, value) => db.Items.Find(id)?.Price = value,
        (db, id, value) => db.Items.Find(id)?.SuccessorId = Small(value),
        (db, id, value) => db.Items.Find(id)?.Size = new(value),
        (db, id, value) => db.Items.Find(id)?.Photos.Add(new(0, value)),
        (db, id, _) => db.Items.Find(id)?.Photos.Clear(),
        (db, id, value) => db.Items.Find(id)?.Remarks.Add(new(value)),
        (db, id, _) => db.Items.Find(id)?.Labels.AddRange(db.Labels),
        (db, id, value) => (db.Vehicles.Find(id) as Van)?.Load = value,
        (db, id, value) => db.Vehicles.Find(id)?.Wheels = value,
        (db, id, _) => db.Remove(new Shelf(id)),
        (db, id, _) => db.Remove(new Label(id)),
        (db, id, _) => db.RemoveRange(db.Items.Where(item => item.Id == id)),
        (db, id, _) => db.RemoveRange(db.Vehicles.Where(vehicle => vehicle.Id == id)),
        (db, id, _) => db.Remove(new Article(Slug(id), 0)),
        (db, id, _) => db.Items.Where(item => item.Id == id).ExecuteDelete(),
        (db, id, _) => db.Reviews.Where(review => review.Stars > id).ExecuteDeleteAsync().GetAwaiter().GetResult(),
        (db, id, _) => db.Stocks.Where(stock => stock.Depot == Depot(id)).ExecuteDelete(),
        (db, id, value) =>
            db.Items.Where(item => item.Id == id).ExecuteUpdate(set => set.SetProperty(item => item.Price, value)),
        (db, id, value) =>
            db
                .Items.IgnoreQueryFilters()
                .Where(item => item.Shelf.Id == id)
                .ExecuteUpdate(set => set.SetProperty(item => item.Price, value)),
        (db, id, value) =>
            db
                .Reviews.Where(review => review.Id == id)
                .ExecuteUpdate(set => set.SetProperty(review => review.Id, Small(value))),
        (db, id, value) => db.Database.ExecuteSql($"""UPDATE "Shelves" SET "Floor" = {value} WHERE "Id" = {id}"""),
        (db, id, _) => db.Database.ExecuteSql($"""DELETE FROM "Items" WHERE "Id" = {id} -- fermata-tables: Items"""),
        (db, id, value) =>
            _ = db
                .Database.SqlQuery<int>(
                    $"""UPDATE "Items" SET "Price" = {value} WHERE "Id" = {id} RETURNING "Id" AS "Value" """
                )
                .ToList(),
    ];

    private static Func<Market, int, Review?> CompileReview() =>
        EF.CompileQuery((Market db, int id) => db.Reviews.FirstOrDefault(review => review.Id == id));

    private static int Small(int value) => 1 + (value % Ids);

    private static string Slug(int id) => id == 1 ? "café" : $"about-{id}";

    private static Guid Depot(int id) => new(id, 0, 0, new byte[8]);
}
