using System.Text.Json;

namespace Fermata.Bundles;

/// <summary>A value for each name that the site's shells vary by. It is all that a shell learns of a request.</summary>
internal sealed class Variant(KeyValuePair<string, string>[] values, string? pathBase = null)
{
    public static Variant None { get; } = new([]);

    public KeyValuePair<string, string>[] Values => values;

    /// <summary>The request's path base, if it is not the setting's. A shell's links have it.</summary>
    public string? PathBase => pathBase;

    /// <summary>The values are written as a query, so that no two variants can have the same.</summary>
    public string Key { get; } = QueryString.Create(values!).Value + (pathBase is null ? "" : $"#{pathBase}");

    public string? this[string name] => Array.Find(values, value => value.Key == name).Value;

    /// <summary>render-bundle/src/server/variants.ts reads it.</summary>
    public void WriteTo(Utf8JsonWriter json)
    {
        if (pathBase is not null)
        {
            json.WriteString("pathBase", pathBase);
        }

        if (values.Length == 0)
        {
            return;
        }

        json.WriteStartObject("variant");
        foreach (var (name, value) in values)
        {
            json.WriteString(name, value);
        }

        json.WriteEndObject();
    }
}
