using System.ComponentModel;
using System.Security.Cryptography;
using System.Text;
using Fermata.Bundles;
using Fermata.Csp;
using Fermata.Islands;
using Microsoft.AspNetCore.Mvc.Rendering;
using Microsoft.AspNetCore.Mvc.ViewFeatures;
using Microsoft.AspNetCore.Razor.TagHelpers;

namespace Fermata;

/// <summary>Puts a component from the app's islands/ folder into a Razor view. Other attributes go to the element around it.</summary>
/// <example><code>&lt;react-island name="Counter" props="@(new { Start = 3 })" hydrate="visible" /&gt;</code></example>
[HtmlTargetElement("react-island")]
public sealed class IslandTagHelper : TagHelper
{
    /// <summary>Its file's name, without the ending. A tag with none only loads the script that mounts islands which are inserted later.</summary>
    public string? Name { get; set; }

    /// <summary>An object, whose values cross as those of a call's result do. They are in the HTML for anyone to read.</summary>
    public object? Props { get; set; }

    /// <summary>When its code is loaded: load, idle, visible or never.</summary>
    public string Hydrate { get; set; } = "load";

    /// <summary>For a Content-Security-Policy that admits scripts by nonce.</summary>
    public string? Nonce { get; set; }

    /// <summary>Set by Razor.</summary>
    [ViewContext]
    [HtmlAttributeNotBound]
    [EditorBrowsable(EditorBrowsableState.Never)]
    public ViewContext ViewContext { get; set; } = null!;

    /// <inheritdoc/>
    public override async Task ProcessAsync(TagHelperContext context, TagHelperOutput output)
    {
        var request = ViewContext.HttpContext;
        var renderer = request.RequestServices.GetService<IslandRenderer>()
            ?? throw new InvalidOperationException(
                "<react-island> needs builder.AddFermata() and app.MapFermata() in Program.cs."
            );
        if (request.RequestServices.GetRequiredService<Bundle>().Manifest.Development)
        {
            ContentSecurityPolicy.AllowVite(request.Response);
        }

        var files = new IslandFiles(request, Nonce);
        if (!context.AllAttributes.ContainsName("name"))
        {
            output.TagName = null;
            output.Content.SetHtmlContent(files.Loader(renderer.FindAny()));
            return;
        }

        var hydrate = Hydrate?.Trim().ToLowerInvariant();
        if (hydrate is not ("load" or "idle" or "visible" or "never"))
        {
            throw new InvalidOperationException($"hydrate is '{Hydrate}'. It must be load, idle, visible or never.");
        }

        var island = renderer.Find(Name?.Trim() ?? "");
        var props = renderer.Serialize(island, Props);

        // Not counted, as markup may come from a cache, or from another request.
        var idPrefix = RandomNumberGenerator.GetHexString(8, lowercase: true);
        var html = await renderer.RenderAsync(request, island, props, idPrefix);

        output.TagName = "fermata-island";
        output.TagMode = TagMode.StartTagAndEndTag;
        output.Content.SetHtmlContent(html?.Content ?? "");
        output.PreElement.AppendHtml(files.Styles(island)).AppendHtml(html?.Inserted ?? "");

        if (hydrate == "never" && html is not null)
        {
            // Another name, so that the script of another island takes no notice of it.
            output.TagName = "fermata-static-island";
            return;
        }

        // render-bundle/src/browser/island-element.ts reads these.
        output.Attributes.Add("data-src", files.UrlOf(island.Script));
        output.Attributes.Add("data-props", Encoding.UTF8.GetString(props.Span));
        output.Attributes.Add("data-prefix", idPrefix);
        output.Attributes.Add("data-hydrate", hydrate);
        if (html is null)
        {
            output.Attributes.Add("data-empty", "");
        }

        // With each island, as a browser runs a module once however often it is named.
        output.PostElement.AppendHtml(files.Loader(island));
        if (hydrate == "load" || html is null)
        {
            output.PostElement.AppendHtml(files.Preloads(island));
        }
    }
}
