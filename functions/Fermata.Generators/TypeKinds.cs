using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Fermata.Generators;

internal enum Kind
{
    /// <summary>Its TypeScript is one word.</summary>
    Simple,

    /// <summary>It has a [ReactType].</summary>
    Converted,
    Enum,
    List,
    ListWithMembers,
    Dictionary,
    Object,
    Refused,
}

/// <summary>Says how a type crosses, or why it cannot.</summary>
internal sealed class TypeKinds
{
    private const string Attribute = "Fermata.ReactTypeAttribute";
    private const string Cure =
        "Use a record, or give it a converter in ReactServiceOptions.Converters and [assembly: ReactType(typeof(…), \"…\")], with the TypeScript of what that writes, such as \"string\" or \"number\"";

    private static readonly string[] Responses =
    [
        "Microsoft.AspNetCore.Http.IResult",
        "Microsoft.AspNetCore.Mvc.IActionResult",
        "Microsoft.AspNetCore.Mvc.Infrastructure.IConvertToActionResult",
        "System.Net.Http.HttpResponseMessage",
    ];

    private static readonly Dictionary<string, string> SimpleTypes = new (string TypeScript, string Names)[]
    {
        ("boolean", "Boolean"),
        ("number", "Byte SByte Int16 UInt16 Int32 UInt32 Single Double"),
        ("bigint", "Int64 UInt64"),
        ("string", "String Char Decimal DateOnly TimeOnly TimeSpan Guid Uri Version"),
        ("Date", "DateTime DateTimeOffset"),
        (
            "JsonValue",
            "Text.Json.JsonElement Text.Json.JsonDocument Text.Json.Nodes.JsonNode Text.Json.Nodes.JsonValue"
        ),
        ("JsonValue[]", "Text.Json.Nodes.JsonArray"),
        ("Record<string, JsonValue>", "Text.Json.Nodes.JsonObject"),
    }
        .SelectMany(row => row.Names.Split(' ').Select(name => (name, row.TypeScript)))
        .ToDictionary(row => $"System.{row.name}", row => row.TypeScript);

    private readonly Dictionary<ISymbol, string> _declared = new(SymbolEqualityComparer.Default);
    private readonly Dictionary<ISymbol, Kind> _kinds = new(SymbolEqualityComparer.Default);

    public TypeKinds(Compilation compilation)
    {
        var assemblies = compilation.SourceModule.ReferencedAssemblySymbols.Add(compilation.Assembly);
        foreach (var attribute in assemblies.SelectMany(assembly => assembly.Attributes(Attribute)))
        {
            if (attribute.Argument(0) is ITypeSymbol type && attribute.Argument(1) is string typeScript)
            {
                _declared[type.OriginalDefinition] = typeScript;
            }
        }
    }

    public static string? Simple(ITypeSymbol type)
    {
        if (type is IArrayTypeSymbol { Rank: 1, ElementType.SpecialType: SpecialType.System_Byte })
        {
            return "Uint8Array";
        }

        if (type is ITypeParameterSymbol or IErrorTypeSymbol)
        {
            return type.Name;
        }

        if (type.FullName() == "Microsoft.AspNetCore.Http.IFormFile")
        {
            return "File";
        }

        return SimpleTypes.TryGetValue(type.FullName(), out var simple) ? simple : null;
    }

    public static string? ReasonAgainst(ITypeSymbol type)
    {
        if (type.FullName() is "System.Linq.IGrouping" or "System.Linq.ILookup")
        {
            return "its keys would be lost. Use a dictionary";
        }

        if (CureForNoData(type) is { } cure)
        {
            return cure;
        }

        if (JsonShape.Customized(type) is { } reason)
        {
            return reason;
        }

        if (type.TypeKind == TypeKind.Enum || JsonShape.Contents(type).Count > 0)
        {
            return null;
        }

        if (type.IsTupleType)
        {
            return "a tuple has no names at run time. Use a record";
        }

        var isComposite =
            type is INamedTypeSymbol
            {
                TypeKind: TypeKind.Class or TypeKind.Struct or TypeKind.Interface,
                IsRefLikeType: false
            };
        if (!isComposite || (type.IsFramework() && !IsPlainData((INamedTypeSymbol)type)))
        {
            return $"it is not plain data. {Cure}";
        }

        return ReasonAgainstEmpty((INamedTypeSymbol)type);
    }

    /// <summary>The TypeScript of its [ReactType], if it has one.</summary>
    public string? Declared(ISymbol typeOrMember)
    {
        if (_declared.TryGetValue(typeOrMember.OriginalDefinition, out var ofAssembly))
        {
            return ofAssembly;
        }

        return typeOrMember.Attributes(Attribute).FirstOrDefault()?.ConstructorArguments.LastOrDefault().Value
            as string;
    }

    public Kind Of(ITypeSymbol type)
    {
        if (!_kinds.TryGetValue(type, out var kind))
        {
            kind = Classify(type);
            _kinds[type] = kind;
        }

        return kind;
    }

    private Kind Classify(ITypeSymbol type)
    {
        if (Declared(type) is not null)
        {
            return Kind.Converted;
        }

        if (Simple(type) is not null)
        {
            return Kind.Simple;
        }

        if (ReasonAgainst(type) is not null)
        {
            return Kind.Refused;
        }

        return JsonShape.Contents(type).Count switch
        {
            2 => Kind.Dictionary,
            1 when type is INamedTypeSymbol list && JsonShape.MembersOfList(list).Count > 0 => Kind.ListWithMembers,
            1 => Kind.List,
            _ => type.TypeKind == TypeKind.Enum ? Kind.Enum : Kind.Object,
        };
    }

    /// <summary>The types that it is made of, one level down.</summary>
    public IEnumerable<ITypeSymbol> PartsOf(ITypeSymbol type)
    {
        var kind = Of(type);
        if (kind is Kind.List or Kind.Dictionary or Kind.ListWithMembers)
        {
            return JsonShape.Contents(type).Select(Symbols.Unwrapped);
        }

        if (kind != Kind.Object)
        {
            return [];
        }

        // Of its definition, as a generic type may have a member of an ever larger kind of itself.
        var named = (INamedTypeSymbol)type;
        return JsonShape
            .Members(named.OriginalDefinition)
            .Where(member => Declared(member.Symbol) is null)
            .Select(member => member.Type)
            .Concat(JsonShape.Derived(named).Select(derived => derived.Type))
            .Concat(named.AllTypeArguments())
            .Select(Symbols.Unwrapped);
    }

    /// <summary>The type and all that it is made of.</summary>
    public List<ITypeSymbol> Within(ITypeSymbol type)
    {
        List<ITypeSymbol> found = [type.Unwrapped()];
        var seen = new HashSet<ISymbol>(found, SymbolEqualityComparer.Default);
        for (var index = 0; index < found.Count; index++)
        {
            found.AddRange(PartsOf(found[index]).Where(seen.Add).ToList());
        }

        return found;
    }

    /// <summary>No converter would help these.</summary>
    private static string? CureForNoData(ITypeSymbol type)
    {
        if (type is not INamedTypeSymbol named)
        {
            return null;
        }

        if (named.Is("System.IO.Stream") || named.Is("System.IO.Pipelines.PipeReader"))
        {
            return "a stream of bytes does not cross. Use byte[] or IAsyncEnumerable<byte[]> for a result and IFormFile for an argument, or map an endpoint for a download";
        }

        if (named.IsFramework() && Responses.Any(named.Is))
        {
            return "it is an HTTP response. Return the data itself and throw a ReactServiceException for a failure, or map an endpoint for a download or a redirect";
        }

        return
            named.FullName()
                is "System.Collections.Generic.IAsyncEnumerable"
                    or "System.Threading.Channels.ChannelReader"
                    or "System.IObservable"
            ? "only a method's whole result can be a stream. Return an IAsyncEnumerable<T> from a method of its own"
            : null;
    }

    /// <summary>Most types of System keep their value where no property shows it, as BigInteger does.</summary>
    private static bool IsPlainData(INamedTypeSymbol type) =>
        type.FullName() == "System.Collections.Generic.KeyValuePair"
        || (
            !type.FullName().StartsWith("System.", StringComparison.Ordinal)
            && !type.IsAbstract
            && !type.Is("System.IDisposable")
        );

    private static bool IsPartial(INamedTypeSymbol type) =>
        type.DeclaringSyntaxReferences.Any(reference =>
            reference.GetSyntax() is TypeDeclarationSyntax declaration
            && declaration.Modifiers.Any(SyntaxKind.PartialKeyword)
        );

    private static string? ReasonAgainstEmpty(INamedTypeSymbol type)
    {
        var all = type.GetMembers().Where(member => !member.IsStatic).ToList();
        if (
            JsonShape.Members(type).Count > 0
            || all.Exists(member => member is IPropertySymbol { DeclaredAccessibility: Accessibility.Public })
        )
        {
            return null;
        }

        var fields = all.OfType<IFieldSymbol>().ToList();
        if (fields.Exists(field => field.DeclaredAccessibility == Accessibility.Public))
        {
            return "it has only fields, which would be lost. Make them properties, or add [JsonInclude]";
        }

        // One generator cannot see what another adds, as Vogen does to an id.
        var isFilledIn = type.GetAttributes().Any(attribute => attribute.AttributeClass?.IsFramework() == false);
        var keepsAValue = isFilledIn && !type.IsAbstract && IsPartial(type);
        return fields.Count > 0 || keepsAValue
            ? $"it has no public properties, so its value would be lost. {Cure}"
            : null;
    }
}
