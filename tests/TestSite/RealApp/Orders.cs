using System.ComponentModel.DataAnnotations;
using System.Text.Json;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Mvc.ModelBinding;

namespace Fermata.RealApp;

public enum Size
{
    Small = 1,
    Large = 2,
}

public sealed record OrderLine([StringLength(5)] string Sku, [Range(1, 10)] int Quantity);

public sealed class Address
{
    [Required]
    public string? City { get; set; }

    [RegularExpression("[0-9]{4}")]
    public string? Zip { get; set; }
}

public sealed class OrderForm : IValidatableObject
{
    public string Name { get; set; } = null!;

    [StringLength(8)]
    public string? Note { get; set; } = "none";

    [Range(0, 99)]
    public int Count { get; set; }

    public long? Big { get; set; }

    public decimal Price { get; set; }

    public double? Weight { get; set; }

    public DateOnly? Day { get; set; }

    public DateTime? Moment { get; set; }

    public TimeOnly? Time { get; set; }

    public Guid? Id { get; set; }

    public Size? Size { get; set; }

    public bool Gift { get; set; }

    public List<int> Numbers { get; set; } = [];

    public Dictionary<string, int> Stock { get; set; } = [];

    public Address? Address { get; set; }

    public OrderLine[] Lines { get; set; } = [];

    public IFormFile? Photo { get; set; }

    [BindNever]
    public bool IsPaid { get; set; }

    public IEnumerable<ValidationResult> Validate(ValidationContext validationContext) =>
        Gift && Note is null ? [new("A gift needs a note.", [nameof(Note)])] : [];
}

public sealed record Branch(Branch? A, Dictionary<string, Branch>? F, string? Text);

public sealed record NewAccount(
    [Required(ErrorMessage = "Give {0}."), Display(Name = "a name")] string Name,
    [Range(18, 130)] int? Age,
    [DataType(DataType.Password)] string Password
);

[ReactService]
public static class Orders
{
    /// <summary>Tells what was bound.</summary>
    public static string Place(OrderForm order)
    {
        var photo = order.Photo is { } file ? $"{file.Name} {file.FileName} {file.ContentType} {file.Length}" : null;
        order.Photo = null;
        return JsonSerializer.Serialize(new { order, photo });
    }

    public static int Walk(Branch tree, List<OrderLine> lines) => lines.Count + (tree.A is null ? 0 : 1);

    public static string Register(NewAccount account) =>
        account.Name == "taken"
            ? throw ReactServiceException.Invalid(nameof(account.Name), "This name is taken.")
            : account.Name;
}

public sealed class OrdersController : Controller
{
    [HttpPost("mvc/order")]
    public string Place([FromForm] OrderForm order) =>
        ModelState.IsValid
            ? Orders.Place(order)
            : string.Join(
                ' ',
                ModelState
                    .Where(field => field.Value!.Errors.Count > 0)
                    .Select(field => field.Key.ToLowerInvariant())
                    .Order(StringComparer.Ordinal)
            );
}
