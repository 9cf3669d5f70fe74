namespace Fermata.Bundles;

/// <summary>A page's file and exports. <see cref="Route"/> is written as its file is: <c>/products/[id]</c>.</summary>
internal sealed record PageRoute(
    string Route,
    bool Prerender,
    double? Revalidate,
    bool Authorize,
    IReadOnlyList<string?>? Policies,
    string? WithGroups = null,
    IReadOnlyList<string>? Actions = null,
    bool HasOneShell = false,
    string? ActionMarks = null,
    bool Live = false,
    int Cdn = 0
)
{
    private readonly string[] _segments = Route.Split('/', StringSplitOptions.RemoveEmptyEntries);

    // Made once, and of a type that .NET has precompiled. As a property, it would also cost a start its JSON metadata.
    private readonly Dictionary<string, int> _positions = PositionsIn(Route);

    public bool IsNotFound => Route == "not-found";

    public bool HasParameters => Route.Contains('[', StringComparison.Ordinal);

    public bool EndsInOptional => _segments is [.., var last] && IsOptional(last);

    /// <summary>The same route for ASP.NET Core: <c>/products/{id}</c>.</summary>
    public string Pattern => "/" + string.Join('/', _segments.Select(PatternOf));

    /// <summary>Such as <c>int</c> and <c>min(1)</c>, from <c>[id=int=min(1)]</c>.</summary>
    public IEnumerable<string> Constraints =>
        _segments.Where(IsParameter).SelectMany(segment => PartsOf(segment).Skip(1));

    /// <summary>The place of each parameter's segment, by its name.</summary>
    public Dictionary<string, int> Positions() => _positions;

    /// <summary>Stands for all its pages, where it has one shell for them.</summary>
    public PageAddress OneShellFor(Variant variant) => new(this, Route, [], variant);

    /// <summary>The page for the values that <paramref name="valuesOf"/> gives, from a parameter's position, name and whether it is a catch-all.</summary>
    public PageAddress AddressFrom(Variant variant, Func<int, string, bool, string[]> valuesOf)
    {
        var parameters = new List<PageParameter>();
        var path = new List<string>();
        foreach (var (index, segment) in _segments.Index())
        {
            string[] values = [segment];
            if (IsParameter(segment))
            {
                var name = PartsOf(segment)[0];
                values = valuesOf(index, name, IsRest(segment));
                parameters.Add(new(name, values, IsRest(segment)));
            }

            path.AddRange(values.Select(Uri.EscapeDataString));
        }

        return new(this, "/" + string.Join('/', path), parameters, variant);
    }

    private static Dictionary<string, int> PositionsIn(string route)
    {
        var positions = new Dictionary<string, int>();
        foreach (var (index, segment) in route.Split('/', StringSplitOptions.RemoveEmptyEntries).Index())
        {
            if (IsParameter(segment))
            {
                positions[PartsOf(segment)[0]] = index;
            }
        }

        return positions;
    }

    private static string PatternOf(string segment)
    {
        if (!IsParameter(segment))
        {
            return segment;
        }

        var name = PartsOf(segment)[0];
        var constraints = string.Concat(PartsOf(segment).Skip(1).Select(constraint => $":{constraint}"));
        if (!IsRest(segment))
        {
            return $"{{{name}{constraints}}}";
        }

        return IsOptional(segment) ? $"{{**{name}{constraints}}}" : $"{{**{name}:minlength(1){constraints}}}";
    }

    /// <summary>A parameter's name, and then its constraints.</summary>
    private static string[] PartsOf(string segment) => segment.Trim('[', '.', ']').Split('=');

    private static bool IsParameter(string segment) => segment.StartsWith('[');

    private static bool IsRest(string segment) => segment.Contains("[...", StringComparison.Ordinal);

    private static bool IsOptional(string segment) => segment.StartsWith("[[", StringComparison.Ordinal);
}
