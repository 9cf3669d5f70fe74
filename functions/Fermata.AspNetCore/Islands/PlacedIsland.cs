using System.Text;
using System.Text.Encodings.Web;
using System.Text.RegularExpressions;
using Fermata.Bundles;
using Microsoft.AspNetCore.Html;
using Microsoft.AspNetCore.Razor.TagHelpers;

namespace Fermata.Islands;

/// <param name="Inserted">What libraries have collected meanwhile, mostly styles.</param>
/// <param name="Content">What the browser hydrates.</param>
internal sealed record IslandHtml(string Inserted, string Content);

/// <summary>One island in a view. It is written only when the view is, by which time Node has rendered it with the others.</summary>
internal sealed partial class PlacedIsland(ViewIslands view, Island island, ReadOnlyMemory<byte> props) : IHtmlContent
{
    public Island Island => island;

    public ReadOnlyMemory<byte> Props => props;

    /// <summary>Not counted, as markup may come from a cache, or from another request.</summary>
    public string IdPrefix { get; } = Random.Shared.GetHexString(8, lowercase: true);

    public required string Hydrate { get; init; }

    public required string? Element { get; init; }

    public required string? Nonce { get; init; }

    public required TagHelperAttribute[] Attributes { get; init; }

    /// <summary>Null if the browser has to render it.</summary>
    public IslandHtml? Html { get; set; }

    public void WriteTo(TextWriter writer, HtmlEncoder encoder)
    {
        view.Finish(writer);
        var files = view.Files;
        var isStatic = Hydrate == "never" && Html is not null;
        var element = Element ?? ElementFor(Html?.Content ?? "", isStatic);

        files.WriteLinks(writer, encoder, "stylesheet", island.Styles, Nonce);
        writer.Write(Html?.Inserted);
        writer.Write($"<{element}");
        foreach (var attribute in Attributes)
        {
            writer.Write(' ');
            attribute.WriteTo(writer, encoder);
        }

        WriteOwnAttributes(writer, encoder, isStatic);
        writer.Write('>');
        writer.Write(Html?.Content);
        writer.Write($"</{element}>");
        if (isStatic)
        {
            return;
        }

        // With each island, as a browser runs a module once however often it is named.
        files.WriteLoader(writer, encoder, island, Nonce);
        if (Hydrate == "load" || Html is null)
        {
            files.WriteLinks(writer, encoder, "modulepreload", [island.Script, .. island.Imports], Nonce);
        }
    }

    /// <summary>A browser moves these out of any element but their own parents, and the island could then not hydrate.</summary>
    [GeneratedRegex(@"\A(?:<!--\$-->)*<(tr|td|th|tbody|thead|tfoot|caption|colgroup|col|option|optgroup)[\s>/]")]
    private static partial Regex NeedsItsParent();

    private string ElementFor(string content, bool isStatic)
    {
        var first = NeedsItsParent().Match(content).Groups[1].Value;
        var parent = first switch
        {
            "" => isStatic ? "fermata-static-island" : "fermata-island",
            "tr" => "tbody",
            _ => null,
        };
        return parent
            ?? throw new InvalidOperationException(
                $"The island {island.Name} begins with <{first}>, which can stand only in its own parent. Make the tag that parent, as in <react-island as=\"tr\"> for cells."
            );
    }

    /// <summary>render-bundle/src/browser/island-element.ts reads these.</summary>
    private void WriteOwnAttributes(TextWriter writer, HtmlEncoder encoder, bool isStatic)
    {
        Write(
            "data-styles",
            island.Styles.Count == 0 ? null : string.Join(' ', island.Styles.Select(view.Files.UrlOf))
        );
        if (isStatic)
        {
            Write("data-static-island", "");
            return;
        }

        Write("data-src", view.Files.UrlOf(island.Script));
        Write("data-props", Encoding.UTF8.GetString(props.Span));
        Write("data-prefix", IdPrefix);
        Write("data-hydrate", Hydrate);
        Write("data-base", view.PathBase);
        Write("data-empty", Html is null ? "" : null);

        void Write(string name, string? value) => IslandFiles.WriteAttribute(writer, encoder, name, value);
    }
}
