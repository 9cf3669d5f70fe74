using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Fermata.Generators;

/// <summary>Writes C# types in TypeScript, reports those that cannot cross, and tells the serializer what it has written.</summary>
internal sealed class TypeScriptTypes(TypeKinds kinds, ShapeList shapes, Problems problems)
{
    private const string JsonValue =
        "  export type JsonValue = string | number | boolean | null | JsonValue[] | { [key: string]: JsonValue };";

    private readonly TypeNames _names = new();
    private readonly SortedDictionary<string, string> _declarations = new(StringComparer.Ordinal);

    public IEnumerable<string> Declarations => _declarations.Values;

    public string? DeclarationOf(string name) =>
        _declarations.TryGetValue(name, out var declaration) ? declaration : null;

    public static string Quoted(string text) => SymbolDisplay.FormatLiteral(text, quote: true);

    /// <param name="type">Any type.</param>
    /// <param name="at">What gets the error.</param>
    /// <param name="isArgument">Then a number will do for a long or a decimal, and members with defaults may be left out.</param>
    public string Write(ITypeSymbol type, Place at, bool isArgument)
    {
        var written = WriteValue(type.Unwrapped(), at, isArgument);
        return type.MayBeNull() ? $"{written} | null" : written;
    }

    private static string Key(string name) => Regex.IsMatch(name, @"^[A-Za-z_$][\w$]*$") ? name : Quoted(name);

    private static string OneLine(string typeScript) => Regex.Replace(typeScript, @"\s+", " ");

    private static string ArrayOf(string item) => item.Contains("|") ? $"({item})[]" : $"{item}[]";

    private static string Generic(string name, IEnumerable<string> arguments) =>
        arguments.Any() ? $"{name}<{string.Join(", ", arguments)}>" : name;

    private static bool TakesANumber(ITypeSymbol type) =>
        type.SpecialType is SpecialType.System_Int64 or SpecialType.System_UInt64 or SpecialType.System_Decimal;

    private string WriteValue(ITypeSymbol type, Place at, bool isArgument)
    {
        var contents = JsonShape.Contents(type);
        switch (kinds.Of(type))
        {
            case Kind.Simple:
                return WriteSimple(type, isArgument);
            case Kind.List:
                return ArrayOf(Write(contents[0], at, isArgument));
            case Kind.Dictionary:
                return WriteDictionary(contents[0], contents[1], at, isArgument);
            case Kind.Refused:
                return Refuse(type, at, TypeKinds.ReasonAgainst(type)!);
            case Kind.Converted when type is not INamedTypeSymbol:
                return Refuse(type, at, "[ReactType] cannot be for an array. Put it on the property");
            case Kind.Converted or Kind.Enum:
                return Declare((INamedTypeSymbol)type.OriginalDefinition, at, isArgument: false);
            default:
                var named = (INamedTypeSymbol)type;
                var name = Declare(
                    named.OriginalDefinition,
                    at,
                    isArgument && DiffersAsArgument(named.OriginalDefinition)
                );
                return Generic(name, named.AllTypeArguments().ConvertAll(argument => Write(argument, at, isArgument)));
        }
    }

    private string WriteSimple(ITypeSymbol type, bool isArgument)
    {
        var simple = TypeKinds.Simple(type)!;
        if (simple.Contains(nameof(JsonValue)))
        {
            _declarations[nameof(JsonValue)] = JsonValue;
        }

        return isArgument && TakesANumber(type) ? $"{simple} | number" : simple;
    }

    private string WriteDictionary(ITypeSymbol key, ITypeSymbol value, Place at, bool isArgument)
    {
        var values = value.SpecialType == SpecialType.System_Object ? "unknown" : Write(value, at, isArgument);
        var kind = kinds.Of(key);
        if (kind == Kind.Enum && !Enums.IsFlags(key))
        {
            return $"Partial<Record<{Write(key, at, false)}, {values}>>";
        }

        if (kind == Kind.Converted)
        {
            Write(key, at, false);
        }
        else if (
            key is not ITypeParameterSymbol
            && TypeKinds.Simple(key) is not ("string" or "number" or "bigint" or "boolean")
        )
        {
            return Refuse(key, at, "the key of a dictionary must be text, a number or an enum");
        }

        return $"Record<string, {values}>";
    }

    private bool DiffersAsArgument(INamedTypeSymbol type) =>
        kinds.Within(type).Exists(part => TakesANumber(part) || HasMembersToLeaveOut(part));

    private bool HasMembersToLeaveOut(ITypeSymbol type) =>
        kinds.Of(type) == Kind.Object
        && JsonShape
            .Members((INamedTypeSymbol)type)
            .Exists(member => IsOptional(member, true) != IsOptional(member, false));

    private bool IsOptional(Member member, bool isArgument) =>
        isArgument ? !member.IsRequired(problems.IsOwn(member.Symbol)) : member.IsSometimesLeftOut;

    /// <summary>Gives its name.</summary>
    private string Declare(INamedTypeSymbol type, Place at, bool isArgument)
    {
        if (isArgument)
        {
            // Pages name the plain type, and it does for an argument too.
            Declare(type, at, isArgument: false);
        }

        var name = _names.Of(type, isArgument);
        if (!_declarations.ContainsKey(name))
        {
            _declarations[name] = "";
            _declarations[name] = DocComments.Of(type, "  ") + Definition(type, name, at, isArgument);
        }

        return name;
    }

    private string Definition(INamedTypeSymbol type, string name, Place at, bool isArgument)
    {
        var generic = Generic(name, type.AllTypeArguments().Select(parameter => parameter.Name));
        switch (kinds.Of(type))
        {
            case Kind.Converted:
                shapes.Add(type, "Converted", []);
                return $"  export type {name} = {OneLine(kinds.Declared(type)!)};";
            case Kind.Enum:
                return $"  export type {name} = {Enums.TypeScriptOf(type)};";
            case Kind.ListWithMembers:
                var members = JsonShape.MembersOfList(type);
                shapes.Add(type, "List", members);
                var items = ArrayOf(Write(JsonShape.Contents(type)[0], at, false));
                var others = members.Select(member => Line(type, member, at, false));
                return members.Exists(member => member.Name == "items")
                    ? Refuse(type, at, "it is a list, and has a member named Items too. Return a record")
                    : $"  export interface {generic} {{\n    items: {items};\n{string.Concat(others)}  }}";
            default:
                return JsonShape.Derived(type).Any()
                    ? $"  export type {generic} = {Union(type, at, isArgument)};"
                    : $"  export interface {generic} {Body(type, at, isArgument)}";
        }
    }

    private string Union(INamedTypeSymbol type, Place at, bool isArgument)
    {
        var key = Key(JsonShape.DiscriminatorOf(type));
        var cases = new List<string>();
        var hasPlainCase = !type.IsAbstract;
        foreach (var (derived, discriminator) in JsonShape.Derived(type))
        {
            if (discriminator is null)
            {
                return Refuse(derived, at, "its [JsonDerivedType] needs a discriminator");
            }

            var isItself = SymbolEqualityComparer.Default.Equals(derived, type);
            var shape = isItself ? Body(type, at, isArgument) : WriteValue(derived, at, isArgument);
            cases.Add($"({{ {key}: {(discriminator is string text ? Quoted(text) : discriminator)} }} & {shape})");
            hasPlainCase &= !isItself;
        }

        if (hasPlainCase)
        {
            cases.Add($"({{ {key}?: undefined }} & {Body(type, at, isArgument)})");
        }

        return string.Join(" | ", cases);
    }

    private string Body(INamedTypeSymbol type, Place user, bool isArgument)
    {
        var members = JsonShape.Members(type);
        shapes.Add(type, "Object", members);
        return $"{{\n{string.Concat(members.Select(member => Line(type, member, user, isArgument)))}  }}";
    }

    private string Line(INamedTypeSymbol owner, Member member, Place user, bool isArgument)
    {
        var written = WriteMember(member, problems.At(member.Symbol, user), isArgument);
        var note = "";
        if (shapes.LeadsBack(owner, member))
        {
            var isList = JsonShape.Contents(member.Type).Count > 0;
            note =
                $"    /** {(isList ? "Empty" : "Null")} in a result where it would lead back to an object that contains this one. */\n";
            if (!isList && !member.Type.MayBeNull())
            {
                written += " | null";
            }
        }

        return $"{note}{DocComments.Of(member.Symbol, "    ")}    {Key(member.Name)}{(IsOptional(member, isArgument) ? "?" : "")}: {written};\n";
    }

    private string WriteMember(Member member, Place at, bool isArgument)
    {
        if (kinds.Declared(member.Symbol) is { } declared)
        {
            return member.Type.MayBeNull() ? $"{OneLine(declared)} | null" : OneLine(declared);
        }

        if (JsonShape.Customized(member.Symbol) is { } reason)
        {
            return Refuse(member.Type, at, reason);
        }

        return Write(member.Type, at, isArgument);
    }

    private string Refuse(ITypeSymbol type, Place at, string reason)
    {
        problems.CannotCross(type, at, reason);
        return "never";
    }
}
