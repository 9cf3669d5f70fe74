using System.Collections.Concurrent;
using System.Globalization;
using Fermata.Bundles;
using Fermata.Configuration;
using Fermata.Http;
using Microsoft.AspNetCore.Localization;
using Microsoft.Extensions.Options;

namespace Fermata.Variants;

/// <summary>Carries out the site's <see cref="ShellOptions"/>.</summary>
internal sealed partial class SiteVariants(
    IOptions<ShellOptions> declared,
    AppPipeline pipeline,
    AppCultures cultures,
    FermataOptions settings,
    IServiceScopeFactory scopes,
    ILogger<SiteVariants> logger
)
{
    private readonly ShellOptions _options = declared.Value;
    private readonly ConcurrentDictionary<string, bool> _lacked = new();

    /// <summary>Whether the site has variants or drafts.</summary>
    public bool AreDeclared => _options.Dimensions.Count > 0 || _options.DraftRules.Count > 0;

    /// <summary>Null when the request lacks a value, as for a host that is no tenant's.</summary>
    public Variant? Of(HttpContext context)
    {
        var pathBase = Front.OwnPathBaseOf(context.Request, settings);
        if (_options.Dimensions.Count == 0 && pathBase is null)
        {
            return Variant.None;
        }

        var values = new KeyValuePair<string, string>[_options.Dimensions.Count];
        for (var index = 0; index < values.Length; index++)
        {
            var dimension = _options.Dimensions[index];
            if (dimension.Read(context) is not { } value)
            {
                return null;
            }

            values[index] = new(dimension.Name, value);
        }

        return new(values, pathBase);
    }

    public bool IsDraft(HttpContext context)
    {
        foreach (var rule in _options.DraftRules)
        {
            if (rule(context))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Prepares a call that has no request. What it sets in the current flow ends with the call.</summary>
    public void Apply(Variant variant, RequestCulture? culture, IServiceProvider scope)
    {
        culture ??= CultureOf(variant);
        if (culture is not null)
        {
            CultureInfo.CurrentCulture = culture.Culture;
            CultureInfo.CurrentUICulture = culture.UICulture;
        }

        foreach (var dimension in _options.Dimensions)
        {
            if (variant[dimension.Name] is { } value)
            {
                dimension.Apply(scope, value);
            }
            else if (dimension.Name != ShellOptions.UICulture && _lacked.TryAdd(dimension.Name, true))
            {
                LogLacking(dimension.Name);
            }
        }
    }

    /// <summary>Every combination of the values that the site lists.</summary>
    /// <exception cref="InvalidDataException">It lists none for one of its names.</exception>
    public async Task<List<Variant>> ListAsync()
    {
        await pipeline.Built;
        await using var scope = scopes.CreateAsyncScope();
        List<Variant> variants = [Variant.None];
        foreach (var dimension in _options.Dimensions)
        {
            if (_options.VariesByCulture && dimension.Name == ShellOptions.UICulture)
            {
                continue;
            }

            var choices = await ChoicesAsync(dimension, scope.ServiceProvider);
            variants =
            [
                .. variants.SelectMany(
                    _ => choices,
                    (variant, choice) => new Variant([.. variant.Values, .. choice.Values])
                ),
            ];
        }

        return variants;
    }

    [LoggerMessage(
        362,
        LogLevel.Warning,
        "A fragment has called a service with no value for the variant {Name}, so a filter on it may let every row through. Outside a request, name the value with fragments.For(…)."
    )]
    private partial void LogLacking(string name);

    private RequestCulture? CultureOf(Variant variant)
    {
        if (!_options.VariesByCulture || variant[ShellOptions.Culture] is not { } culture)
        {
            return cultures.Default;
        }

        return cultures.Named(culture, variant[ShellOptions.UICulture] ?? culture);
    }

    private async Task<List<Variant>> ChoicesAsync(ShellOptions.Dimension dimension, IServiceProvider scope)
    {
        if (_options.VariesByCulture && dimension.Name == ShellOptions.Culture)
        {
            var supported = cultures.Supported()
                ?? throw new InvalidDataException("The app has no request localization that lists its cultures.");
            return
            [
                .. supported.Select(pair => new Variant([
                    new(ShellOptions.Culture, pair.Culture.Name),
                    new(ShellOptions.UICulture, pair.UICulture.Name),
                ])),
            ];
        }

        if (dimension.List is null)
        {
            throw new InvalidDataException($"VaryBy(\"{dimension.Name}\") has no list of its values.");
        }

        var values = await dimension.List(scope);
        return [.. values.Select(value => new Variant([new(dimension.Name, value)]))];
    }
}
