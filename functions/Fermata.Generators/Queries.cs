using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;

namespace Fermata.Generators;

/// <summary>The methods marked [ReactQuery], which the browser calls with no page between.</summary>
internal static class Queries
{
    private const string Authorization = "Microsoft.AspNetCore.Authorization";

    public static bool IsQuery(IMethodSymbol method) => method.Attributes("Fermata.ReactQueryAttribute").Any();

    public static bool SaysWhoMayCall(IMethodSymbol method, INamedTypeSymbol service)
    {
        // Of an interface, only the one that declares the method has a say besides: see CallGuard.cs in the engine.
        IEnumerable<ISymbol> owners =
            service.TypeKind == TypeKind.Interface ? [service, method.ContainingType] : service.Lineage();
        return owners
            .Concat(Guards.WithInherited(method))
            .Any(symbol =>
                symbol.Attributes($"{Authorization}.IAuthorizeData").Any()
                || symbol.Attributes($"{Authorization}.IAllowAnonymous").Any()
            );
    }

    /// <summary>Changes when the method's types do, and only then. A tab of an earlier build is told so, and is not given other data than it expects.</summary>
    public static string MarkOf(string signature, TypeScriptTypes types)
    {
        List<string> parts = [signature];
        var seen = new HashSet<string>();
        for (var index = 0; index < parts.Count; index++)
        {
            parts[index] = Regex.Replace(parts[index], @"\s*/\*\*.*?\*/", "", RegexOptions.Singleline);
            var names = Regex.Matches(parts[index], @"\w+").Cast<Match>().Select(match => match.Value).Where(seen.Add);
            parts.AddRange(names.Select(types.DeclarationOf).OfType<string>());
        }

        // FNV-1a.
        var hash = string.Concat(parts).Aggregate(0x811c9dc5, (sum, letter) => (sum ^ letter) * 0x1000193);
        return hash.ToString("x8", null);
    }
}
