using System.Globalization;
using System.Runtime.CompilerServices;
using Fermata.Contracts;
using Fermata.Http;
using Microsoft.AspNetCore.Localization;
using Microsoft.Extensions.Options;

namespace Fermata.Variants;

/// <summary>The cultures that the app's request localization knows.</summary>
internal sealed class AppCultures(AppPipeline pipeline, IServiceProvider services)
{
    private readonly Lazy<RequestLocalizationOptions?> _options = new(() =>
        FindIn(pipeline.Built.Result) ?? ConfiguredIn(services)
    );

    /// <summary>Whether this .NET's middleware holds its options and what follows it in fields, where they are looked for.</summary>
    public static bool IsSupported =>
        typeof(RequestLocalizationMiddleware).GetFields(Members.AnyOfInstance) is var fields
        && Array.Exists(fields, one => one.FieldType == typeof(RequestLocalizationOptions))
        && Array.Exists(fields, one => one.FieldType == typeof(RequestDelegate));

    /// <summary>Null for an app that is not localized.</summary>
    public RequestCulture? Default => _options.Value?.DefaultRequestCulture;

    /// <summary>The app's own instances where it has them, as it may have changed their formats.</summary>
    public RequestCulture Named(string culture, string uiCulture) =>
        new(
            Find(_options.Value?.SupportedCultures, culture) ?? CultureInfo.GetCultureInfo(culture),
            Find(_options.Value?.SupportedUICultures, uiCulture) ?? CultureInfo.GetCultureInfo(uiCulture)
        );

    /// <summary>What a visitor gets who asks for one supported culture. Null for an app that is not localized.</summary>
    public IEnumerable<RequestCulture>? Supported()
    {
        if (_options.Value is not { } options)
        {
            return null;
        }

        var usual = options.DefaultRequestCulture;
        IEnumerable<CultureInfo> all = [.. options.SupportedCultures ?? [], .. options.SupportedUICultures ?? []];
        return all.Select(culture => new RequestCulture(
                Find(options.SupportedCultures, culture.Name) ?? usual.Culture,
                Find(options.SupportedUICultures, culture.Name) ?? usual.UICulture
            ))
            .Prepend(usual)
            .DistinctBy(pair => (pair.Culture.Name, pair.UICulture.Name));
    }

    private static CultureInfo? Find(IList<CultureInfo>? cultures, string name) =>
        cultures?.FirstOrDefault(culture => culture.Name == name);

    private static RequestLocalizationOptions? ConfiguredIn(IServiceProvider services) =>
        services.GetServices<IConfigureOptions<RequestLocalizationOptions>>().Any()
            ? services.GetRequiredService<IOptions<RequestLocalizationOptions>>().Value
            : null;

    /// <summary>Most apps give their cultures straight to <c>UseRequestLocalization</c>, so only its middleware has them.</summary>
    private static RequestLocalizationOptions? FindIn(RequestDelegate start)
    {
        var seen = new HashSet<object>(ReferenceEqualityComparer.Instance);
        var waiting = new Queue<object?>([start.Target]);
        while (waiting.TryDequeue(out var middleware))
        {
            if (middleware is null or IServiceProvider || !seen.Add(middleware))
            {
                continue;
            }

            var isClosure = middleware.GetType().IsDefined(typeof(CompilerGeneratedAttribute), inherit: false);
            foreach (var field in middleware.GetType().GetFields(Members.AnyOfInstance))
            {
                var value = field.GetValue(middleware);
                if (value is RequestLocalizationOptions options)
                {
                    return options;
                }

                if (value is RequestDelegate next)
                {
                    waiting.Enqueue(next.Target);
                }
                else if (isClosure)
                {
                    waiting.Enqueue(value);
                }
            }
        }

        return null;
    }
}
