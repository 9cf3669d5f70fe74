using System.ComponentModel.DataAnnotations;
using System.Globalization;
using Microsoft.AspNetCore.Authorization;
using Microsoft.EntityFrameworkCore;

namespace Fermata.Shop;

/// <summary>What the shop sells. A shell depends on what it has read here, so a new price refreshes just those that show it.</summary>
[ReactService]
public sealed class Catalogue(ShopDb db)
{
    public Task<List<Product>> ListAsync(CancellationToken cancel) =>
        db.Products.OrderBy(product => product.Id).ToListAsync(cancel);

    public Task<Product?> FindAsync(int id, CancellationToken cancel) =>
        db.Products.SingleOrDefaultAsync(product => product.Id == id, cancel);

    /// <summary>The products that have all the words, in either language, whatever their order, case and accents.</summary>
    public async Task<IEnumerable<Product>> SearchAsync(string text, CancellationToken cancel)
    {
        var words = text.Split(' ', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        return (await ListAsync(cancel)).Where(product => words.All(word => Mentions(product, word)));
    }

    /// <summary>The names of the first few matches, in the visitor's language. The search box asks as they type.</summary>
    [ReactQuery, AllowAnonymous]
    public async Task<IEnumerable<string>> SuggestAsync([StringLength(100)] string text, CancellationToken cancel)
    {
        var isFrench = CultureInfo.CurrentUICulture.Name == "fr";
        return (await SearchAsync(text, cancel))
            .Take(5)
            .Select(product => isFrench ? product.FrenchName : product.Name);
    }

    /// <summary>Changes a product, in every shell and open cart on every instance.</summary>
    [Authorize("Staff")]
    public async Task SaveAsync(ProductChange change)
    {
        var price = change.Price.GetValueOrDefault();
        if (price != decimal.Round(price, 2))
        {
            throw ReactServiceException.Invalid(nameof(change.Price), "A price is in whole cents.");
        }

        var saved = await db
            .Products.Where(product => product.Id == change.Id)
            .ExecuteUpdateAsync(set =>
                set.SetProperty(product => product.Name, change.Name.Trim())
                    .SetProperty(product => product.Blurb, change.Blurb.Trim())
                    .SetProperty(product => product.FrenchName, change.FrenchName.Trim())
                    .SetProperty(product => product.FrenchBlurb, change.FrenchBlurb.Trim())
                    .SetProperty(product => product.Price, price)
            );
        if (saved == 0)
        {
            throw new ReactServiceException("That product is no longer sold.");
        }
    }

    // Twelve products can be searched in memory. A real shop would ask its database's full-text index.
    private static bool Mentions(Product product, string word) =>
        CultureInfo.InvariantCulture.CompareInfo.IndexOf(
            $"{product.Name} {product.Blurb} {product.FrenchName} {product.FrenchBlurb}",
            word,
            CompareOptions.IgnoreCase | CompareOptions.IgnoreNonSpace
        ) >= 0;
}
