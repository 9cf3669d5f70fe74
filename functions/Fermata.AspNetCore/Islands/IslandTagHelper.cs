using System.ComponentModel;
using System.Globalization;
using System.Text.Encodings.Web;
using System.Text.RegularExpressions;
using Fermata.Csp;
using Fermata.Islands;
using Microsoft.AspNetCore.Html;
using Microsoft.AspNetCore.Mvc.Rendering;
using Microsoft.AspNetCore.Mvc.ViewFeatures;
using Microsoft.AspNetCore.Razor.TagHelpers;

namespace Fermata;

/// <summary>Puts a component from the app's islands/ folder into a Razor view. Other attributes go to the element around it.</summary>
/// <example><code>&lt;react-island name="Counter" props="@(new { Start = 3 })" hydrate="visible" /&gt;</code></example>
[HtmlTargetElement("react-island")]
public sealed partial class IslandTagHelper : TagHelper
{
    /// <summary>Its file's name, without the ending. A tag with none only loads the script that mounts islands which are inserted later.</summary>
    public string? Name { get; set; }

    /// <summary>An object, whose values cross as those of a call's result do. They are in the HTML for anyone to read.</summary>
    public object? Props { get; set; }

    /// <summary>When its code is loaded: load, idle, visible or never.</summary>
    public string Hydrate { get; set; } = "load";

    /// <summary>For a Content-Security-Policy that admits scripts by nonce.</summary>
    public string? Nonce { get; set; }

    /// <summary>The element around it, such as <c>tbody</c>, for a place where a custom one cannot stand.</summary>
    public string? As { get; set; }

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
        if (renderer.IsDevelopment)
        {
            ContentSecurityPolicy.AllowVite(request.Response);
        }

        if (output.TagMode == TagMode.StartTagAndEndTag && !(await output.GetChildContentAsync()).IsEmptyOrWhiteSpace)
        {
            throw new InvalidOperationException("<react-island> cannot have children. Pass them in props.");
        }

        var view = ViewIslands.Of(request, renderer);
        output.TagName = null;
        if (!context.AllAttributes.ContainsName("name"))
        {
            output.Content.SetHtmlContent(LoaderAlone(context, view, renderer));
            return;
        }

        var island = renderer.Find(Name?.Trim() ?? "");
        var placed = new PlacedIsland(view, island, renderer.Serialize(island, Props))
        {
            Hydrate = CheckedHydrate(),
            Element = CheckedElement(),
            Nonce = Nonce,
            Attributes = CheckedAttributes(output),
        };
        output.Content.SetHtmlContent(placed);
        await view.AddAsync(placed);
    }

    private static TagHelperAttribute[] CheckedAttributes(TagHelperOutput output)
    {
        if (output.Attributes.FirstOrDefault(attribute => OwnAttribute().IsMatch(attribute.Name)) is { } taken)
        {
            throw new InvalidOperationException(
                $"<react-island> needs the attribute {taken.Name} for itself. Use another name."
            );
        }

        return [.. output.Attributes];
    }

    [GeneratedRegex(@"\Adata-(src|props|prefix|hydrate|empty|styles|base)\z", RegexOptions.IgnoreCase)]
    private static partial Regex OwnAttribute();

    [GeneratedRegex(
        @"\A(?!(area|base|br|col|embed|hr|img|input|link|meta|source|track|wbr|script|style|template|textarea|title|html|head|body)\z)[a-z][a-z0-9-]*\z"
    )]
    private static partial Regex ElementWithContent();

    private HtmlString LoaderAlone(TagHelperContext context, ViewIslands view, IslandRenderer renderer)
    {
        if (context.AllAttributes.ContainsName("props"))
        {
            throw new InvalidOperationException("<react-island> has props, but no name.");
        }

        using var markup = new StringWriter(CultureInfo.InvariantCulture);
        view.Files.WriteLoader(markup, HtmlEncoder.Default, renderer.FindAny(), Nonce);
        return new(markup.ToString());
    }

    private string CheckedHydrate()
    {
        var hydrate = Hydrate?.Trim().ToLowerInvariant();
        return hydrate is "load" or "idle" or "visible" or "never"
            ? hydrate
            : throw new InvalidOperationException($"hydrate is '{Hydrate}'. It must be load, idle, visible or never.");
    }

    private string? CheckedElement()
    {
        var element = As?.Trim().ToLowerInvariant();
        return element is null || ElementWithContent().IsMatch(element)
            ? element
            : throw new InvalidOperationException(
                $"as is '{As}'. It must name an element that can have children, such as tbody."
            );
    }
}
