using Microsoft.CodeAnalysis;

namespace Fermata.Generators;

/// <summary>What the generator reports. docs/error-codes.md lists them.</summary>
internal sealed class Problems(Compilation compilation)
{
    private static readonly DiagnosticDescriptor Type = Error(
        "FERMATA001",
        "A type cannot cross to React",
        "'{0}' cannot cross between C# and React at '{1}': {2}"
    );

    private static readonly DiagnosticDescriptor Method = Error(
        "FERMATA002",
        "A method cannot be called from React",
        "'{0}' cannot be called from React: {1}"
    );

    private static readonly DiagnosticDescriptor Service = Error(
        "FERMATA003",
        "A class cannot be a React service",
        "'{0}' cannot be a React service: {1}"
    );

    private static readonly DiagnosticDescriptor Guard = Error(
        "FERMATA004",
        "A guard would have no effect on a call from React",
        "'{0}' on '{1}' would have no effect on a call from React. Use [Authorize] or an authorization filter, or check inside the method."
    );

    private static readonly DiagnosticDescriptor OpenQuery = Error(
        "FERMATA005",
        "Nothing says who may call a query",
        "'{0}' is a query, which any browser can call with no page to guard it. Put [Authorize] or [AllowAnonymous] on it or on its class."
    );

    private static readonly DiagnosticDescriptor RawResult = new(
        "FERMATA006",
        "A failure would look like a success",
        "'{0}' returns '{1}', so React would take its failures for successes, and be sent their text. Add a method such as `[ReactResult] public static T Unwrap<T>(Result<T> result) => result.IsSuccess ? result.Value : throw new ReactServiceException(message)` to this project.",
        "Fermata",
        DiagnosticSeverity.Warning,
        isEnabledByDefault: true
    );

    private static readonly DiagnosticDescriptor Unwrapper = Error(
        "FERMATA007",
        "A method cannot unwrap results",
        "'{0}' cannot be a [ReactResult]: {1}"
    );

    private readonly List<Diagnostic> _found = [];

    public IEnumerable<Diagnostic> All => _found.Distinct();

    /// <summary>An editor, and dotnet watch, also have the source of other projects. An error cannot be put there.</summary>
    public bool IsOwn(ISymbol symbol) =>
        SymbolEqualityComparer.Default.Equals(symbol.ContainingAssembly, compilation.Assembly);

    /// <summary>Where an error about a member goes: to itself, or else to the nearest use of it in this project.</summary>
    public Place At(ISymbol symbol, Place? user = null)
    {
        if (IsOwn(symbol) || user is null)
        {
            return new(symbol.Name, IsOwn(symbol) ? symbol.Locations.FirstOrDefault() : null);
        }

        return new($"{symbol.ContainingSymbol.Name}.{symbol.Name}", user.Location);
    }

    public void CannotCross(ITypeSymbol type, Place at, string reason) =>
        _found.Add(Diagnostic.Create(Type, at.Location, type.ToDisplayString(), at.Name, reason));

    public void CannotBeCalled(Place method, string reason) =>
        _found.Add(Diagnostic.Create(Method, method.Location, method.Name, reason));

    public void CannotBeService(Place service, string reason) =>
        _found.Add(Diagnostic.Create(Service, service.Location, service.Name, reason));

    public void ResultIsNotUnwrapped(Place method, ITypeSymbol type) =>
        _found.Add(Diagnostic.Create(RawResult, method.Location, method.Name, type.ToDisplayString()));

    public void CannotUnwrap(Place method, string reason) =>
        _found.Add(Diagnostic.Create(Unwrapper, method.Location, method.Name, reason));

    public void QueryIsOpen(Place method) => _found.Add(Diagnostic.Create(OpenQuery, method.Location, method.Name));

    public void GuardHasNoEffect(ITypeSymbol guard, Place at) =>
        _found.Add(Diagnostic.Create(Guard, at.Location, guard.Name, at.Name));

    private static DiagnosticDescriptor Error(string id, string title, string message) =>
        new(id, title, message, "Fermata", DiagnosticSeverity.Error, isEnabledByDefault: true);
}

internal sealed class Place(string name, Location? location)
{
    public string Name => name;

    public Location? Location => location;
}
