using System.ComponentModel.DataAnnotations;
using Microsoft.AspNetCore.Authorization;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Localization;

namespace Fermata.Shop;

/// <summary>What the shop sells. A shell depends on what it has read here, so a new price refreshes just those that show it.</summary>
[ReactService]
public sealed class Catalogue(ShopDb db, IStringLocalizer<Texts> texts)
{
    public Task<List<Product>> ListAsync(CancellationToken cancel) =>
        db.Products.OrderBy(product => product.Id).ToListAsync(cancel);

    public Task<Product?> FindAsync(int id, CancellationToken cancel) =>
        db.Products.SingleOrDefaultAsync(product => product.Id == id, cancel);

    /// <summary>The names that hold a text, in the visitor's language. The search box asks as they type.</summary>
    [ReactQuery, AllowAnonymous]
    public async Task<List<string>> SuggestAsync([StringLength(100)] string text, CancellationToken cancel)
    {
        var names = await db.Products.Select(product => product.Name).ToListAsync(cancel);
        return
        [
            .. names
                .Select(name => texts[name].Value)
                .Where(name => name.Contains(text.Trim(), StringComparison.CurrentCultureIgnoreCase))
                .Take(5),
        ];
    }

    /// <summary>Changes a price, in every shell on every instance.</summary>
    [Authorize("Staff")]
    public async Task SetPriceAsync(
        int id,
        [Range(0.01, 100_000, ErrorMessage = "A price is from €0.01 to €100,000.")] decimal price
    )
    {
        if (price != decimal.Round(price, 2))
        {
            throw ReactServiceException.Invalid(nameof(price), "A price is in whole cents.");
        }

        await db
            .Products.Where(product => product.Id == id)
            .ExecuteUpdateAsync(set => set.SetProperty(product => product.Price, price));
    }
}
