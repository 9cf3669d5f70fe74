using System.ComponentModel.DataAnnotations;

namespace Fermata.Shop;

/// <summary>What staff may change. The browser translates the messages, so that they follow a change of language.</summary>
public sealed record ProductChange(
    int Id,
    [Required(ErrorMessage = "Give a name.")]
    [StringLength(40, ErrorMessage = "A name has at most 40 characters.")]
        string Name,
    [Required(ErrorMessage = "Give a description.")]
    [StringLength(120, ErrorMessage = "A description has at most 120 characters.")]
        string Blurb,
    [Required(ErrorMessage = "Give a name.")]
    [StringLength(40, ErrorMessage = "A name has at most 40 characters.")]
        string FrenchName,
    [Required(ErrorMessage = "Give a description.")]
    [StringLength(120, ErrorMessage = "A description has at most 120 characters.")]
        string FrenchBlurb,
    [Required(ErrorMessage = "Give a price.")]
    [Range(0.01, 100_000, ErrorMessage = "A price is from €0.01 to €100,000.")]
        decimal? Price
);
