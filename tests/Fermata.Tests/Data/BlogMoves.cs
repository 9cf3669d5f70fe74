using Microsoft.EntityFrameworkCore;

namespace Fermata.Tests.Data;

/// <summary>More for the property test: reads by slugs, foreign keys and tenants, and writes that move rows among them.</summary>
internal static class BlogMoves
{
    public static Func<Market, int, Task<object?>>[] Queries { get; } =
    [
        async (db, id) => await As(db, id).Posts.OrderBy(post => post.Id).ToListAsync(),
        async (db, id) => await BySlug(As(db, id), id).OrderBy(post => post.Id).ToListAsync(),
        async (db, id) => await As(db, 1).Posts.Where(post => post.Slug == Loud(id)).SumAsync(post => post.Views),
        async (db, id) =>
            await As(db, 1)
                .Comments.Where(comment => comment.PostId == id)
                .OrderBy(comment => comment.Id)
                .ToListAsync(),
        async (db, id) =>
            await As(db, 1)
                .Posts.Include(post => post.Comments.OrderBy(comment => comment.Id))
                .SingleOrDefaultAsync(post => post.Id == id),
        async (db, id) =>
            await BySlug(As(db, 1), id)
                .OrderBy(post => post.Id)
                .Include(post => post.Comments.OrderBy(comment => comment.Id))
                .FirstOrDefaultAsync(),
        async (db, id) =>
            await BySlug(As(db, 1), id)
                .OrderBy(post => post.Id)
                .Include(post => post.Comments.OrderBy(comment => comment.Id))
                .AsSplitQuery()
                .ToListAsync(),
        async (db, id) =>
            await BySlug(As(db, 1), id).OrderBy(post => post.Id).Include(post => post.Label).FirstOrDefaultAsync(),
        async (db, id) =>
            await As(db, id)
                .Posts.OrderBy(post => post.Id)
                .Take(2)
                .Select(post => new { post.Id, Likes = post.Comments.Sum(comment => comment.Likes) })
                .ToListAsync(),
        async (db, id) =>
            await As(db, id)
                .Posts.OrderBy(post => post.Comments.Count)
                .ThenBy(post => post.Id)
                .Select(post => post.Id)
                .FirstOrDefaultAsync(),
        async (db, id) =>
            await As(db, 1)
                .Posts.Where(post => post.Comments.Any(comment => comment.Likes > id))
                .OrderBy(post => post.Id)
                .Select(post => post.Id)
                .ToListAsync(),
        async (db, id) =>
            await As(db, 1)
                .Posts.Where(post => post.Id == id)
                .Select(post =>
                    post.Comments.OrderBy(comment => comment.Likes).ThenBy(comment => comment.Id).Take(1).ToList()
                )
                .ToListAsync(),
        async (db, id) =>
            await As(db, 1)
                .Posts.SelectMany(
                    post => post.Comments,
                    (post, comment) =>
                        new
                        {
                            post.Id,
                            post.Slug,
                            comment.Likes,
                        }
                )
                .Where(row => row.Slug == Slug(id))
                .OrderBy(row => row.Id)
                .ThenBy(row => row.Likes)
                .ToListAsync(),
        async (db, id) =>
            await As(db, 1)
                .Posts.LeftJoin(
                    db.Comments,
                    post => post.Id,
                    comment => comment.PostId,
                    (post, comment) => new { post.Id, Likes = (int?)comment!.Likes }
                )
                .Where(row => row.Likes > id)
                .OrderBy(row => row.Id)
                .ThenBy(row => row.Likes)
                .ToListAsync(),
        async (db, id) =>
            await As(db, 1).Comments.CountAsync(comment => comment.ParentId == id || comment.PostId == id),
        async (db, id) => await As(db, 1).Posts.IgnoreQueryFilters().CountAsync(post => post.LabelId == id),
        async (db, id) => await As(db, 1).Posts.CountAsync(post => post.LabelId == (id == 1 ? null : id)),
        async (db, id) =>
            await db
                .Items.Where(item => item.ShelfId == id)
                .OrderBy(item => item.Id)
                .Select(item => new
                {
                    item.ShelfId,
                    item.Shelf.Floor,
                    item.Size,
                })
                .FirstOrDefaultAsync(),
        async (db, id) => await db.Items.CountAsync(item => item.Size.Width == id),
        async (db, id) =>
            await db
                .Stocks.Where(stock => stock.Depot == new Guid(id, 0, 0, new byte[8]))
                .SumAsync(stock => stock.Count),
    ];

    public static Action<Market, int, int>[] Writes { get; } =
    [
        (db, id, value) => db.Add(new Post(id) { Slug = Slug(value), Tenant = TenantOf(value / 3) }),
        (db, id, value) => db.Add(new Post(id) { Slug = Slug(id), Views = value }),
        (db, id, value) => db.Add(new Comment(id) { PostId = Small(value), Likes = value }),
        (db, id, value) =>
            db.Add(
                new Comment(0)
                {
                    PostId = id,
                    Tenant = TenantOf(value / 3),
                    Likes = value,
                }
            ),
        (db, id, value) => db.Add(new Comment(0) { PostId = Small(value), ParentId = id }),
        (db, id, value) => Load<Post>(db, id)?.Views = value,
        (db, id, value) => Load<Post>(db, id)?.Slug = Slug(value),
        (db, id, value) => Load<Post>(db, id)?.Tenant = TenantOf(value),
        (db, id, value) => Load<Post>(db, id)?.LabelId = value > 5 ? null : Small(value),
        (db, id, value) => Load<Comment>(db, id)?.Likes = value,
        (db, id, value) => Load<Comment>(db, id)?.PostId = Small(value),
        (db, id, _) => db.RemoveRange(db.Comments.Where(comment => comment.Id == id)),
        (db, id, _) => db.RemoveRange(db.Posts.Where(post => post.Id == id)),
        // Stubs and detached entities, whose old values are made up.
        (db, id, value) => db.Remove(new Comment(id) { PostId = Small(value) }),
        (db, id, value) => db.Update(new Comment(id) { PostId = Small(value), Likes = value }),
        (db, id, value) => db.Attach(new Post(id) { Slug = Slug(value) }).Entity.Views = value + 1,
        (db, id, value) => Reattach(db, Load<Comment>(db, id), Small(value)),
        (db, id, value) => Replace(db, Load<Comment>(db, id), Small(value)),
        (db, id, value) =>
            db
                .Comments.Where(comment => comment.PostId == id)
                .ExecuteUpdate(set => set.SetProperty(comment => comment.Likes, value)),
        (db, id, value) =>
            db
                .Comments.Where(comment => comment.PostId == id)
                .ExecuteUpdate(set => set.SetProperty(comment => comment.PostId, Small(value))),
        (db, id, _) =>
            db
                .Posts.Where(post => post.Id == id)
                .ExecuteUpdate(set => set.SetProperty(post => post.Tenant, post => 3 - post.Tenant)),
        (db, id, _) => BySlug(db, id).ExecuteDelete(),
        (db, id, _) => db.Comments.Where(comment => comment.PostId == id && comment.Likes < 2).ExecuteDelete(),
    ];

    private static Market As(Market db, int id)
    {
        db.Tenant = TenantOf(id + 1);
        return db;
    }

    private static IQueryable<Post> BySlug(Market db, int id) => db.Posts.Where(post => post.Slug == Slug(id));

    private static T? Load<T>(Market db, int id)
        where T : class => db.Set<T>().IgnoreQueryFilters().SingleOrDefault(row => EF.Property<int>(row, "Id") == id);

    private static void Reattach(Market db, Comment? comment, int post)
    {
        if (comment is not null)
        {
            db.ChangeTracker.Clear();
            comment.PostId = post;
            db.Update(comment);
        }
    }

    private static void Replace(Market db, Comment? comment, int post)
    {
        if (comment is not null)
        {
            db.Remove(comment);
            db.Add(comment with { PostId = post });
        }
    }

    private static string Loud(int id) => Slug(id).ToUpperInvariant();

    private static int TenantOf(int value) => 1 + (value % 2);

    private static int Small(int value) => 1 + (value % MarketMoves.Ids);

    private static string Slug(int value) => value % MarketMoves.Ids == 0 ? "café" : $"post-{value % MarketMoves.Ids}";
}
