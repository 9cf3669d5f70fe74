using System.Globalization;
using Fermata.Bundles;
using Fermata.Requests;
using Fermata.Services;
using Fermata.Variants;
using Microsoft.AspNetCore.Localization;
using Microsoft.Extensions.Options;

namespace Fermata.Fragments;

/// <summary>Finds the variant and the culture of a fragment's calls: those that are named, else those of where it is rendered.</summary>
internal sealed class FragmentVariants(
    IOptions<ShellOptions> declared,
    IHttpContextAccessor accessor,
    AppCultures cultures
)
{
    /// <summary>Gives them under the names as they were declared.</summary>
    /// <exception cref="ArgumentException">A name is not declared, or has no value.</exception>
    public Dictionary<string, string> Check(IEnumerable<KeyValuePair<string, string>> values)
    {
        string[] known =
        [
            ShellOptions.Culture,
            ShellOptions.UICulture,
            .. declared.Value.Dimensions.Select(one => one.Name),
        ];
        var named = new Dictionary<string, string>();
        foreach (var (given, value) in values)
        {
            var name = Array.Find(known, given.Equals)
                ?? Array.Find(known, other => other.Equals(given, StringComparison.OrdinalIgnoreCase))
                ?? throw new ArgumentException(
                    $"Shells do not vary by '{given}'. The site has: {string.Join(", ", known.Distinct())}."
                );
            named[name] = value ?? throw new ArgumentException($"The value of '{given}' is null.");
        }

        if (named.TryGetValue(ShellOptions.Culture, out var culture))
        {
            named.TryAdd(ShellOptions.UICulture, culture);
        }

        return named;
    }

    public (Variant Variant, RequestCulture? Culture) Find(IReadOnlyDictionary<string, string> named)
    {
        var values = new List<KeyValuePair<string, string>>();
        foreach (var dimension in declared.Value.Dimensions)
        {
            if ((named.GetValueOrDefault(dimension.Name) ?? AmbientValue(dimension)) is { } value)
            {
                values.Add(new(dimension.Name, value));
            }
        }

        return (new([.. values]), NamedCulture(named) ?? AmbientCulture());
    }

    private RequestCulture? NamedCulture(IReadOnlyDictionary<string, string> named)
    {
        if (!named.TryGetValue(ShellOptions.UICulture, out var uiCulture))
        {
            return null;
        }

        return cultures.Named(
            named.GetValueOrDefault(ShellOptions.Culture, CultureInfo.CurrentCulture.Name),
            uiCulture
        );
    }

    private RequestCulture? AmbientCulture()
    {
        // A function of the app's own has a request that no localization has seen.
        var hasOne = Caller.Current is not null || accessor.HttpContext?.Items.ContainsKey(typeof(Arrival)) == true;
        return hasOne ? new(CultureInfo.CurrentCulture, CultureInfo.CurrentUICulture) : null;
    }

    private string? AmbientValue(ShellOptions.Dimension dimension)
    {
        if (Caller.Current is { } caller)
        {
            return caller.Variant[dimension.Name];
        }

        try
        {
            return accessor.HttpContext is { } context ? dimension.Read(context) : null;
        }
        catch (Exception exception)
            when (exception is NullReferenceException or InvalidOperationException or KeyNotFoundException)
        {
            // It is written for pages, and this request has not met their middleware. A call that lacks the value is warned of.
            return null;
        }
    }
}
