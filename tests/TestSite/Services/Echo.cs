using System.Globalization;
using System.Text.Json.Serialization;

namespace Fermata.Services.Tested;

public enum Colour
{
    DeepRed,

    [JsonStringEnumMemberName("sky-blue")]
    SkyBlue,
}

[JsonPolymorphic(TypeDiscriminatorPropertyName = "kind")]
[JsonDerivedType(typeof(Circle), "circle")]
[JsonDerivedType(typeof(Group), "group")]
public abstract record Figure;

public sealed record Circle(double Radius) : Figure;

public sealed record Group(IReadOnlyList<Figure> Parts) : Figure;

public sealed record Paged<T>(T[] Items, long Total);

public sealed record Numbers(
    bool Flag,
    byte Tiny,
    short Small,
    int Whole,
    uint Natural,
    float Rough,
    double Real,
    long Big,
    ulong Huge,
    decimal Money
);

public sealed record Times(DateTimeOffset Instant, DateTime Moment, DateOnly Day, TimeOnly Time, TimeSpan Span);

/// <summary>One of each type that can cross.</summary>
/// <param name="Text">Comments carry over.</param>
/// <param name="Numbers">Of each size.</param>
/// <param name="Times">Of each kind.</param>
public sealed record Everything(string Text, Numbers Numbers, Times Times)
{
    public required Guid Id { get; init; }

    public required Uri URLOfIt { get; init; }

    public required byte[] Bytes { get; init; }

    public required Dictionary<string, long?> ByName { get; init; }

    public required Dictionary<Colour, string?> ByColour { get; init; }

    public required Paged<Figure> Figures { get; init; }

    public List<int> GetOnlyList { get; } = [-1];

    public IDictionary<long, bool> GetOnlyMap { get; private set; } = new Dictionary<long, bool>();

    [JsonPropertyName("other-name")]
    public Colour? Renamed { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Optional { get; init; }

    [JsonIgnore]
    public string Secret { get; } = "a secret";
}

[ReactService]
public static class Echo
{
    [ReactQuery, Microsoft.AspNetCore.Authorization.AllowAnonymous]
    public static Everything Everything(Everything value) => value;

    /// <summary>What C# sees, in its own words.</summary>
    public static string Describe(
        long big,
        decimal money,
        DateTime moment,
        int times = 2,
        Colour colour = Colour.SkyBlue
    ) => string.Create(CultureInfo.InvariantCulture, $"{big} {money} {moment:O} {times} {colour}");

    public static DateTime[] Moments() =>
        [
            new(2026, 7, 1, 12, 0, 0, DateTimeKind.Unspecified),
            new DateTime(2026, 7, 1, 12, 0, 0, DateTimeKind.Utc).ToLocalTime(),
        ];

    public static int Count(string[] names) => names.Length;

    public static IEnumerable<int> Endless()
    {
        while (true)
        {
            yield return int.MaxValue;
        }
    }

    public static Figure Cycle()
    {
        var parts = new List<Figure>();
        parts.Add(new Group(parts));
        return parts[0];
    }
}
