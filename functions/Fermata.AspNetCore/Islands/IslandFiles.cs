using System.Text.Encodings.Web;
using Fermata.Bundles;

namespace Fermata.Islands;

/// <summary>Writes the elements that load the scripts and styles of one view's islands.</summary>
internal sealed class IslandFiles(string pathBase)
{
    private readonly HashSet<(TextWriter Document, string File)> _written = [];

    public static void WriteAttribute(TextWriter writer, HtmlEncoder encoder, string name, string? value)
    {
        if (value is not null)
        {
            writer.Write($" {name}=\"{encoder.Encode(value)}\"");
        }
    }

    public string UrlOf(string file) => pathBase + file;

    public void WriteLoader(TextWriter writer, HtmlEncoder encoder, Island island, string? nonce)
    {
        writer.Write("<script type=\"module\" async");
        WriteAttribute(writer, encoder, "src", UrlOf(island.Loader));
        WriteAttribute(writer, encoder, "nonce", nonce);
        writer.Write("></script>");
    }

    /// <summary>
    /// A second copy of a shared stylesheet would override the first island's own. Razor runs a view before its layout, so which comes
    /// first is known only when the document is written. What a cache keeps goes to a writer of its own, and so has all its links.
    /// </summary>
    public void WriteLinks(
        TextWriter writer,
        HtmlEncoder encoder,
        string relation,
        IReadOnlyList<string> files,
        string? nonce
    )
    {
        foreach (var file in files)
        {
            // The framework uses one StringWriter again for many pieces of text.
            if (writer is StringWriter || _written.Add((writer, file)))
            {
                writer.Write($"<link rel=\"{relation}\" data-island");
                WriteAttribute(writer, encoder, "href", UrlOf(file));
                WriteAttribute(writer, encoder, "nonce", nonce);
                writer.Write('>');
            }
        }
    }
}
