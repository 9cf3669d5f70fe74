using System.Collections.Immutable;
using System.Text;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;

namespace Fermata.Generators;

/// <summary>
/// For the classes marked [ReactService], writes the code that calls their methods, and their contract in TypeScript. The contract
/// lies in the assembly as text, where render-bundle/tools/dotnet-types.mjs finds it.
/// </summary>
[Generator]
public sealed class ServiceGenerator : IIncrementalGenerator
{
    private const string ClassKey = "Fermata.Services";

    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
        var services = context.SyntaxProvider.ForAttributeWithMetadataName(
            "Fermata.ReactServiceAttribute",
            static (_, _) => true,
            static (found, _) => (INamedTypeSymbol)found.TargetSymbol
        );
        var unwrappers = context.SyntaxProvider.ForAttributeWithMetadataName(
            "Fermata.ReactResultAttribute",
            static (_, _) => true,
            static (found, _) => (IMethodSymbol)found.TargetSymbol
        );

        // Not cached between edits: a contract depends on types in any file.
        context.RegisterImplementationSourceOutput(
            services.Collect().Combine(unwrappers.Collect()).Combine(context.CompilationProvider),
            static (output, input) => Write(output, input.Left.Left, input.Left.Right, input.Right)
        );
    }

    private static void Write(
        SourceProductionContext output,
        ImmutableArray<INamedTypeSymbol> services,
        ImmutableArray<IMethodSymbol> results,
        Compilation compilation
    )
    {
        var libraries = compilation
            .SourceModule.ReferencedAssemblySymbols.SelectMany(assembly => assembly.GetAttributes())
            .Where(attribute =>
                attribute.AttributeClass?.Name == "AssemblyMetadataAttribute"
                && attribute.ConstructorArguments.FirstOrDefault().Value is ClassKey
            )
            .Select(attribute => $"            global::{attribute.ConstructorArguments[1].Value}.Register();\n")
            .ToList();
        if (services.IsEmpty && libraries.Count == 0)
        {
            return;
        }

        var problems = new Problems(compilation);
        var kinds = new TypeKinds(compilation);
        var shapes = new ShapeList(kinds, problems);
        var types = new TypeScriptTypes(kinds, shapes, problems);
        var arguments = new ArgumentTypes(kinds, problems);
        var unwrappers = new Unwrappers(results, compilation, problems);
        var declarations = new List<string>();
        var registrations = new StringBuilder();
        var queries = new List<(INamedTypeSymbol Service, ServiceMethod Method)>();
        foreach (var service in services.OrderBy(service => service.Name, StringComparer.Ordinal))
        {
            var place = problems.At(service);
            if (Obstacle(service, services, compilation) is { } obstacle)
            {
                problems.CannotBeService(place, obstacle);
                continue;
            }

            var methods = CallableMethods(service, problems)
                .Select(method => new ServiceMethod(
                    method,
                    problems.At(method, place),
                    types,
                    arguments,
                    unwrappers,
                    problems
                ))
                .ToList();
            Guards.Check(
                service,
                place,
                problems,
                isQuery: methods.Count > 0 && methods.TrueForAll(method => method.IsQuery)
            );
            queries.AddRange(methods.Where(method => method.IsQuery).Select(method => (service, method)));
            var body = string.Concat(methods.Select(method => method.Declaration()));
            declarations.Add($"{DocComments.Of(service, "  ")}  export const {service.Name}: {{\n{body}  }};");
            methods.ForEach(method => registrations.Append(method.Registration(service)));
        }

        problems.All.ToList().ForEach(output.ReportDiagnostic);
        if (problems.All.Any(problem => problem.Severity == DiagnosticSeverity.Error))
        {
            return;
        }

        var contract =
            $"<fermata-contract>{string.Join("\n\n", declarations.Concat(types.Declarations))}</fermata-contract>";
        var marks = queries.ConvertAll(query => Queries.MarkOf(query.Method.Signature(takesSignal: false), types));
        var marked = queries.Zip(marks, (query, mark) => (query.Service, query.Method, Mark: mark)).ToList();
        var ofBrowser = marked
            .GroupBy(query => query.Service.Name)
            .Select(service =>
                $"  export const {service.Key}: {{\n{string.Concat(service.Select(query => query.Method.QueryDeclaration(query.Mark)))}  }};"
            );
        var list = string.Join(" ", marked.Select(query => $"{query.Service.Name}.{query.Method.Name}={query.Mark}"));
        contract += marked.Count == 0 ? "" : $"<fermata-queries>{string.Join("\n\n", ofBrowser)}</fermata-queries>";
        var name = $"ReactServicesOf_{Regex.Replace(compilation.AssemblyName ?? "", @"\W", "_")}";
        output.AddSource(
            "ReactServices.g.cs",
            Source(name, shapes.Json, list, contract, string.Concat(libraries), registrations.ToString())
        );
    }

    private static string? Obstacle(
        INamedTypeSymbol service,
        ImmutableArray<INamedTypeSymbol> all,
        Compilation compilation
    )
    {
        if (service.IsGenericType)
        {
            return "it is generic";
        }

        if (service is { IsAbstract: true, TypeKind: TypeKind.Class })
        {
            return "it is abstract";
        }

        if (service.IsFileLocal || !compilation.IsSymbolAccessibleWithin(service, compilation.Assembly))
        {
            return "it must be public or internal";
        }

        var isTaken = service.Name is "ServiceError" or "submit" || all.Count(other => other.Name == service.Name) > 1;
        return isTaken ? "its name is taken, and pages import it by name alone" : null;
    }

    /// <summary>As with a controller: inherited ones too, but not the framework's, not Dispose and none with [NonAction].</summary>
    private static IEnumerable<IMethodSymbol> CallableMethods(INamedTypeSymbol service, Problems problems)
    {
        var methods = service
            .Lineage()
            .Where(type => !type.IsFramework())
            .SelectMany(type => type.GetMembers().OfType<IMethodSymbol>())
            .Where(method => method is { MethodKind: MethodKind.Ordinary, DeclaredAccessibility: Accessibility.Public })
            .Where(method => !method.IsImplicitlyDeclared)
            .Where(method =>
                method.Name is not ("Dispose" or "DisposeAsync" or "ToString" or "Equals" or "GetHashCode")
            )
            .ToList();
        var overridden = methods.ConvertAll(method => method.OverriddenMethod);
        methods.RemoveAll(method => overridden.Contains(method, SymbolEqualityComparer.Default) || IsNoAction(method));
        foreach (var group in methods.GroupBy(ServiceMethod.NameOf))
        {
            var method = group.Last();
            var place = problems.At(method, problems.At(service));
            var obstacle =
                group.Count() > 1
                    ? $"another method is also named {group.Key} in JavaScript, which has no overloads"
                    : ServiceMethod.Obstacle(method);
            if (obstacle is not null)
            {
                problems.CannotBeCalled(place, obstacle);
                continue;
            }

            Guards.Check(method, place, problems, Queries.IsQuery(method));
            if (Queries.IsQuery(method) && !Queries.SaysWhoMayCall(method, service))
            {
                problems.QueryIsOpen(place);
            }
            yield return method;
        }
    }

    private static bool IsNoAction(IMethodSymbol method) =>
        method.Attributes("Microsoft.AspNetCore.Mvc.NonActionAttribute").Any()
        || (method.OverriddenMethod is { } overridden && IsNoAction(overridden));

    private static string Source(
        string name,
        string shapes,
        string queries,
        string contract,
        string libraries,
        string registrations
    ) =>
        $$"""
            // <auto-generated/>
            #nullable disable
            #pragma warning disable
            [assembly: global::System.Reflection.AssemblyMetadata("{{ClassKey}}", "Fermata.Generated.{{name}}")]
            [assembly: global::System.Reflection.AssemblyMetadata("Fermata.Shapes", {{TypeScriptTypes.Quoted(shapes)}})]
            [assembly: global::System.Reflection.AssemblyMetadata("Fermata.Queries", "{{queries}}")]
            [assembly: global::System.Reflection.AssemblyMetadata("Fermata.Contract", {{TypeScriptTypes.Quoted(
                contract
            )}})]

            namespace Fermata.Generated
            {
                [global::System.ComponentModel.EditorBrowsable(global::System.ComponentModel.EditorBrowsableState.Never)]
                public static class {{name}}
                {
                    [global::System.Runtime.CompilerServices.ModuleInitializer]
                    public static void Register()
                    {
            {{libraries}}            global::Fermata.Services.ServiceCatalogue.Add("{{name}}", Describe);
                    }

                    private static void Describe(global::Fermata.Services.ServiceCatalogue.AddMethod add)
                    {
            {{registrations}}        }
                }
            }

            """;
}
