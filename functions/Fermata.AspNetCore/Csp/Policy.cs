namespace Fermata.Csp;

/// <summary>A Content-Security-Policy: its directives, and the sources of each.</summary>
internal sealed class Policy
{
    private readonly OrderedDictionary<string, List<string>> _directives = new(StringComparer.OrdinalIgnoreCase);

    public Policy(string text)
    {
        foreach (var (name, sources) in Parse(text))
        {
            _directives.TryAdd(name, sources);
        }
    }

    public static IEnumerable<(string Name, List<string> Sources)> Parse(string text) =>
        text.Split(';', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            .Select(directive => directive.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries))
            .Select(words => (words[0], words[1..].ToList()));

    public List<string>? this[string directive] => _directives.GetValueOrDefault(directive);

    /// <summary>Whether it has a say on this kind of thing, by that directive or by default-src.</summary>
    public bool Governs(string directive) =>
        _directives.ContainsKey(directive) || (IsFetch(directive) && _directives.ContainsKey("default-src"));

    /// <summary>A new directive no longer falls back to default-src, so it starts with the sources of that.</summary>
    public void Allow(string directive, IEnumerable<string> sources)
    {
        var present = this[directive] ?? (IsFetch(directive) ? this["default-src"] : null) ?? [];
        _directives[directive] = sources.Contains("'none'")
            ? ["'none'"]
            : [.. present.Where(source => source != "'none'").Union(sources)];
    }

    /// <summary>With script-src last, so that more sources can follow.</summary>
    public override string ToString() =>
        string.Join(
            "; ",
            _directives
                .OrderBy(directive => directive.Key == "script-src")
                .Select(directive => string.Join(' ', [directive.Key, .. directive.Value]))
        );

    private static bool IsFetch(string directive) => directive.EndsWith("-src", StringComparison.OrdinalIgnoreCase);
}
