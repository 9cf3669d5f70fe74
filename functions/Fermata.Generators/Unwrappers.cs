using Microsoft.CodeAnalysis;

namespace Fermata.Generators;

/// <summary>The methods marked [ReactResult], for apps that return a failure in place of throwing it.</summary>
internal sealed class Unwrappers
{
    private static readonly string[] Verdicts =
    [
        "IsSuccess",
        "IsSuccessful",
        "IsFailure",
        "IsFailed",
        "IsError",
        "IsFaulted",
        "Succeeded",
    ];

    private readonly List<IMethodSymbol> _all = [];

    public Unwrappers(IEnumerable<IMethodSymbol> marked, Compilation compilation, Problems problems)
    {
        foreach (var method in marked)
        {
            if (Obstacle(method, compilation) is { } obstacle)
            {
                problems.CannotUnwrap(problems.At(method), obstacle);
                continue;
            }

            _all.Add(method);
        }
    }

    /// <summary>Whether it says that it has failed, and why, where a page would take it for a success.</summary>
    public static bool LooksLikeAResult(ITypeSymbol type)
    {
        // Those of the framework, such as IdentityResult, are data that pages have always read.
        if (type is not INamedTypeSymbol named || named.IsFramework())
        {
            return false;
        }

        var properties = named.Lineage().SelectMany(owner => owner.GetMembers().OfType<IPropertySymbol>()).ToList();
        return properties.Exists(one =>
                one.Type.SpecialType == SpecialType.System_Boolean && Verdicts.Contains(one.Name)
            ) && properties.Exists(one => one.Name is "Value" or "Error" or "Errors");
    }

    /// <summary>The one for that very type, else for its nearest base or an interface. A generic one comes after a closed one.</summary>
    public IMethodSymbol? For(ITypeSymbol result)
    {
        if (result is not INamedTypeSymbol named)
        {
            return null;
        }

        return named
            .Lineage()
            .Concat(named.AllInterfaces)
            .SelectMany(type => _all.OrderBy(method => method.Arity).Select(method => Applied(method, type)))
            .FirstOrDefault(method => method is not null);
    }

    private static IMethodSymbol? Applied(IMethodSymbol method, ITypeSymbol type)
    {
        var arguments = new ITypeSymbol[method.Arity];
        if (!Fits(method.Parameters[0].Type, type, arguments) || arguments.Any(argument => argument is null))
        {
            return null;
        }

        return method.Arity == 0 ? method : method.Construct(arguments);
    }

    /// <summary>Fills in the type arguments that make the pattern that type.</summary>
    private static bool Fits(ITypeSymbol pattern, ITypeSymbol type, ITypeSymbol[] arguments)
    {
        if (pattern is ITypeParameterSymbol parameter)
        {
            arguments[parameter.Ordinal] ??= type;
            return SymbolEqualityComparer.Default.Equals(arguments[parameter.Ordinal], type);
        }

        if (!SymbolEqualityComparer.Default.Equals(pattern.OriginalDefinition, type.OriginalDefinition))
        {
            return false;
        }

        return pattern is not INamedTypeSymbol generic
            || generic
                .TypeArguments.Zip(((INamedTypeSymbol)type).TypeArguments, (one, other) => Fits(one, other, arguments))
                .All(fits => fits);
    }

    private string? Obstacle(IMethodSymbol method, Compilation compilation)
    {
        if (
            !method.IsStatic
            || method.ContainingType.IsGenericType
            || !compilation.IsSymbolAccessibleWithin(method, compilation.Assembly)
        )
        {
            return "it must be a static method, public or internal, of a class that is not generic";
        }

        if (
            method.Parameters.Length != 1
            || method.Parameters[0] is not { Type: INamedTypeSymbol, RefKind: RefKind.None or RefKind.In }
        )
        {
            return "it must take the result, and nothing else";
        }

        if (
            method.IsAsync
            || method.ReturnType.FullName().StartsWith("System.Threading.Tasks.", StringComparison.Ordinal)
        )
        {
            return "it must not be asynchronous. It gets the result after the service's task has been awaited";
        }

        var taken = method.Parameters[0].Type.Code();
        return _all.Exists(other => other.Parameters[0].Type.Code() == taken)
            ? "another method takes the same type"
            : null;
    }
}
