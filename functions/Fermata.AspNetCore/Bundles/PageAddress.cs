using System.Text.Json;

namespace Fermata.Bundles;

/// <summary>One page: a route, its parameter values and a variant. The host, the query and the headers have no other part in it.</summary>
internal sealed record PageAddress(
    PageRoute Route,
    string Path,
    IReadOnlyList<PageParameter> Parameters,
    Variant Variant
)
{
    public string Key { get; } = $"{Route.Route} {Path}{Variant.Key}";

    /// <summary>Whether the app itself names this page: it has no parameters, or comes from <c>paths()</c>.</summary>
    public bool IsListed { get; init; } = Parameters.Count == 0;

    /// <summary>The address of its shell, which a route may have for all its pages.</summary>
    public PageAddress OfShell => Route.HasOneShell ? Route.OneShellFor(Variant) : this;

    public void WriteTo(Utf8JsonWriter json)
    {
        Variant.WriteTo(json);
        json.WriteString("pathname", Path);
        if (Route.ActionMarks is not null)
        {
            json.WriteString("actions", Route.ActionMarks);
        }
        json.WriteStartObject("params");
        foreach (var (name, values, isRest) in Parameters)
        {
            if (isRest)
            {
                json.WriteStartArray(name);
                Array.ForEach(values, json.WriteStringValue);
                json.WriteEndArray();
            }
            else
            {
                json.WriteString(name, values[0]);
            }
        }

        json.WriteEndObject();
    }
}

internal sealed record PageParameter(string Name, string[] Values, bool IsRest);
