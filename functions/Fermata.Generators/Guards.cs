using Microsoft.CodeAnalysis;

namespace Fermata.Generators;

/// <summary>Finds the attributes that guard a controller, but not a call. Fermata.AspNetCore/Services/GuardFilters.cs has the same list.</summary>
internal static class Guards
{
    private const string RateLimit = "Microsoft.AspNetCore.RateLimiting.EnableRateLimitingAttribute";

    private static readonly string[] Unenforced =
    [
        "Microsoft.AspNetCore.Mvc.Filters.IActionFilter",
        "Microsoft.AspNetCore.Mvc.Filters.IAsyncActionFilter",
        "Microsoft.AspNetCore.Mvc.Filters.IResourceFilter",
        "Microsoft.AspNetCore.Mvc.Filters.IAsyncResourceFilter",
        "Microsoft.AspNetCore.Http.IEndpointFilter",
        "Microsoft.AspNetCore.Routing.IHostMetadata",
        RateLimit,
    ];

    /// <param name="serviceOrMethod">What has the attributes.</param>
    /// <param name="at">What gets the error.</param>
    /// <param name="problems">The errors.</param>
    /// <param name="isQuery">A query is an endpoint, so a rate limit holds for it.</param>
    public static void Check(ISymbol serviceOrMethod, Place at, Problems problems, bool isQuery)
    {
        var guards = WithInherited(serviceOrMethod).SelectMany(symbol => symbol.GetAttributes()).Select(FilterOf);
        foreach (
            var guard in guards.Where(guard =>
                guard is not null && Unenforced.Any(guard.Is) && !(isQuery && guard.Is(RateLimit))
            )
        )
        {
            problems.GuardHasNoEffect(guard!, at);
        }
    }

    public static IEnumerable<ISymbol> WithInherited(ISymbol symbol) =>
        symbol switch
        {
            INamedTypeSymbol type => type.Lineage(),
            IMethodSymbol { OverriddenMethod: { } overridden } => [symbol, .. WithInherited(overridden)],
            _ => [symbol],
        };

    /// <summary>[ServiceFilter] and [TypeFilter] stand for the filter that they name.</summary>
    private static INamedTypeSymbol? FilterOf(AttributeData attribute)
    {
        if (attribute.AttributeClass is not { } type || !type.Is("Microsoft.AspNetCore.Mvc.Filters.IFilterFactory"))
        {
            return attribute.AttributeClass;
        }

        return (attribute.Argument(0) ?? type.TypeArguments.FirstOrDefault()) as INamedTypeSymbol ?? type;
    }
}
