using System.Globalization;
using Microsoft.EntityFrameworkCore;

namespace Fermata.Shop;

public sealed record CartLine(Product Product, int Quantity)
{
    public decimal Total => Product.Price * Quantity;
}

public sealed record CartContents(IReadOnlyList<CartLine> Lines)
{
    public int Count => Lines.Sum(line => line.Quantity);

    public decimal Total => Lines.Sum(line => line.Total);
}

/// <summary>The visitor's cart. It lies in a cookie, so that it holds on any instance, and its prices come from the database.</summary>
[ReactService]
public sealed class Cart(ShopDb db, IHttpContextAccessor accessor)
{
    private const int MaxQuantity = 9;

    private HttpContext Context =>
        accessor.HttpContext ?? throw new InvalidOperationException("A shell has no cart. Ask from a hole.");

    public async Task<CartContents> ReadAsync(CancellationToken cancel)
    {
        var quantities = Quantities();
        if (quantities.Count == 0)
        {
            return new([]);
        }

        var ids = quantities.Keys.ToList();
        var products = await db.Products.Where(product => ids.Contains(product.Id)).ToListAsync(cancel);
        return new([.. products.Select(product => new CartLine(product, quantities[product.Id]))]);
    }

    /// <summary>Four products that are not in the cart, with those like its contents first.</summary>
    public async Task<IEnumerable<Product>> RecommendAsync(int? besides, CancellationToken cancel)
    {
        var owned = Quantities();
        var products = await db.Products.OrderByDescending(product => product.Id).ToListAsync(cancel);
        var liked = products
            .Where(product => owned.ContainsKey(product.Id))
            .Select(product => product.Shape)
            .ToHashSet();
        return products
            .Where(product => product.Id != besides && !owned.ContainsKey(product.Id))
            .OrderBy(product => !liked.Contains(product.Shape))
            .Take(4);
    }

    /// <returns>How many of it the cart now holds.</returns>
    public async Task<int> AddAsync(int id)
    {
        if (!await db.Products.AnyAsync(product => product.Id == id))
        {
            throw new ReactServiceException("That product is no longer sold.");
        }

        var quantities = Quantities();
        var quantity = quantities.GetValueOrDefault(id);
        if (quantity == MaxQuantity)
        {
            throw new ReactServiceException("We sell at most nine to a customer.");
        }

        quantities[id] = quantity + 1;
        Save(quantities);
        return quantities[id];
    }

    /// <summary>Takes one away, but not the last.</summary>
    public void Lower(int id)
    {
        var quantities = Quantities();
        if (quantities.GetValueOrDefault(id) > 1)
        {
            quantities[id]--;
            Save(quantities);
        }
    }

    public void Remove(int id) => Save(Quantities().Where(entry => entry.Key != id));

    // The cookie looks like "3x1.7x2": product 3 once, product 7 twice.
    private Dictionary<int, int> Quantities()
    {
        var quantities = new Dictionary<int, int>();
        foreach (var entry in Context.Request.Cookies["cart"]?.Split('.') ?? [])
        {
            var parts = entry.Split('x');
            if (parts.Length != 2 || !int.TryParse(parts[0], CultureInfo.InvariantCulture, out var id))
            {
                continue;
            }

            if (
                int.TryParse(parts[1], CultureInfo.InvariantCulture, out var quantity)
                && quantity is >= 1 and <= MaxQuantity
            )
            {
                quantities[id] = quantity;
            }
        }

        return quantities;
    }

    private void Save(IEnumerable<KeyValuePair<int, int>> quantities) =>
        Context.Response.Cookies.Append(
            "cart",
            string.Join('.', quantities.Select(entry => $"{entry.Key}x{entry.Value}")),
            new()
            {
                MaxAge = TimeSpan.FromDays(30),
                HttpOnly = true,
                SameSite = SameSiteMode.Lax,
                Secure = Context.Request.IsHttps,
            }
        );
}
