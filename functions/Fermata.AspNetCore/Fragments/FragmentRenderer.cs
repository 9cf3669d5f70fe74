using System.Text;
using System.Text.Json;
using Fermata.Bundles;
using Fermata.Configuration;
using Fermata.Fragments;
using Fermata.Protocol;
using Fermata.Rendering;
using Fermata.Services;

namespace Fermata;

/// <summary>Renders a component from the app's fragments/ folder. Inject it into your own functions and endpoints.</summary>
/// <example><code>var html = await fragments.RenderAsync("Receipt", new { customer = "Ada" }, FragmentMode.Static);</code></example>
public sealed class FragmentRenderer
{
    private readonly Bundle _bundle;
    private readonly NodeClient _node;
    private readonly ServiceDispatcher _services;
    private readonly FragmentVariants _variants;
    private readonly FermataOptions _options;

    internal FragmentRenderer(
        Bundle bundle,
        NodeClient node,
        ServiceDispatcher services,
        FragmentVariants variants,
        FermataOptions options
    )
    {
        _bundle = bundle;
        _node = node;
        _services = services;
        _variants = variants;
        _options = options;
    }

    private Dictionary<string, string> Named { get; init; } = [];

    /// <summary>
    /// Gives a renderer whose fragments call services with these values of the site's variants, and with this "culture". It is
    /// for code with no request, such as a background job. During a request, a fragment has that request's by itself.
    /// </summary>
    /// <example><code>fragments.For(new Dictionary&lt;string, string&gt; { ["tenant"] = "acme", ["culture"] = "de-DE" })</code></example>
    /// <exception cref="ArgumentException">A name is not one that shells vary by.</exception>
    public FragmentRenderer For(IEnumerable<KeyValuePair<string, string>> variant) =>
        new(_bundle, _node, _services, _variants, _options) { Named = _variants.Check([.. Named, .. variant]) };

    /// <summary>Gives the HTML. <paramref name="props"/> is serialized as JSON, with names in camel case.</summary>
    /// <exception cref="FragmentException">There is no such fragment, or it could not be rendered.</exception>
    public async Task<string> RenderAsync(
        string name,
        object? props = null,
        FragmentMode mode = FragmentMode.Hydratable,
        CancellationToken cancellationToken = default
    )
    {
        using var html = new MemoryStream();
        await RenderToAsync(html, name, props, mode, cancellationToken);
        return Encoding.UTF8.GetString(html.GetBuffer(), 0, (int)html.Length);
    }

    /// <summary>Writes the HTML as UTF-8, as it comes.</summary>
    /// <exception cref="FragmentException">There is no such fragment, or it could not be rendered.</exception>
    public Task RenderToAsync(
        Stream destination,
        string name,
        object? props = null,
        FragmentMode mode = FragmentMode.Stream,
        CancellationToken cancellationToken = default
    ) =>
        RenderJsonAsync(
            destination,
            name,
            props is null ? "{}"u8.ToArray() : JsonSerializer.SerializeToUtf8Bytes(props, JsonSerializerOptions.Web),
            mode,
            cancellationToken
        );

    internal async Task RenderJsonAsync(
        Stream destination,
        string name,
        byte[] props,
        FragmentMode mode,
        CancellationToken cancellation
    )
    {
        var call = CallFor(name, props, mode);
        using var place = await _node.AdmitAsync(call, cancellation)
            ?? throw new FragmentException(503, "The pool is busy. Try again.");
        using var reply = await _node.CallAsync(call, cancellation);
        if (reply.Refusal is { Kind: RefusalKind.Error } error)
        {
            throw new FragmentException(
                500,
                $"The fragment threw an error. The log has it under the digest {error.Digest}."
            );
        }

        if (reply.Refusal is not null)
        {
            throw new FragmentException(503, "No Node process answered. Try again.");
        }

        try
        {
            await reply.CopyToAsync(destination);
        }
        catch (Exception exception) when (exception is IOException or OperationCanceledException)
        {
            cancellation.ThrowIfCancellationRequested();
            throw new FragmentException(503, $"The render broke off: {exception.Message}");
        }
    }

    /// <summary>render-bundle/src/ssr/fragment.tsx reads it.</summary>
    private NodeCall CallFor(string name, byte[] props, FragmentMode mode)
    {
        var known = _bundle.Refresh().Fragments;
        var fragment = known.FirstOrDefault(name.Equals)
            ?? known.FirstOrDefault(other => other.Equals(name, StringComparison.OrdinalIgnoreCase))
            ?? throw new FragmentException(
                404,
                $"There is no fragment named '{name}'. The app has: {string.Join(", ", known.DefaultIfEmpty("none"))}."
            );
        if (props.Length > _options.MaxBodyBytes)
        {
            throw new FragmentException(
                413,
                $"The props are larger than Fermata:MaxBodyBytes ({_options.MaxBodyBytes} bytes)."
            );
        }

        if (props is not [(byte)'{', ..])
        {
            throw new FragmentException(400, "The props must be an object.");
        }

        var (variant, culture) = _variants.Find(Named);
        return new("fragment", $"fragments/{fragment}", WriteFields)
        {
            Payload = props,
            Services = _services.ForFragment(variant, culture),
        };

        void WriteFields(Utf8JsonWriter json)
        {
            json.WriteString("fragment", fragment);
            json.WriteString("mode", mode == FragmentMode.Hydratable ? "string" : mode.ToString().ToLowerInvariant());
        }
    }
}
