using Microsoft.CodeAnalysis;

namespace Fermata.Generators;

/// <summary>The members that the TypeScript lists, as JSON for Fermata.AspNetCore/Contracts/Shapes.cs.</summary>
internal sealed class ShapeList(TypeKinds kinds, Problems problems)
{
    private readonly SortedDictionary<string, string> _shapes = new(StringComparer.Ordinal);
    private readonly Dictionary<ISymbol, List<ITypeSymbol>> _within = new(SymbolEqualityComparer.Default);

    public string Json => $"{{{string.Join(",", _shapes.Select(shape => $"{Text(shape.Key)}:{shape.Value}"))}}}";

    public void Add(INamedTypeSymbol type, string kind, List<Member> members)
    {
        var entries = members.Select(member =>
            $"{Text(member.Symbol.Name)}:{{\"Name\":{Text(member.Name)}"
            + Flag("Required", member.IsRequired(problems.IsOwn(member.Symbol)))
            + Flag("Converted", kinds.Declared(member.Symbol) is not null)
            + Flag("LeadsBack", LeadsBack(type, member))
            + "}"
        );
        var declared = kinds.Declared(type) is { } typeScript ? $"\"TypeScript\":{Text(typeScript.Trim())}," : "";
        _shapes[type.RuntimeName()] = $"{{\"Kind\":\"{kind}\",{declared}\"Members\":{{{string.Join(",", entries)}}}}}";
    }

    /// <summary>
    /// Whether it may be the inverse of another member, as a post's blog is of a blog's posts. A list of its owner's own kind is
    /// a tree's branches, and a member that a constructor takes cannot refer to what is made from it.
    /// </summary>
    public bool LeadsBack(INamedTypeSymbol owner, Member member)
    {
        var contents = JsonShape.Contents(member.Type);
        var target = contents.Count == 1 ? contents[0] : member.Type;
        if (
            owner.IsValueType
            || !target.IsReferenceType
            || kinds.Declared(member.Symbol) is not null
            || kinds.Of(target) != Kind.Object
        )
        {
            return false;
        }

        var isOwnKind = owner.Lineage().Contains(target.OriginalDefinition, SymbolEqualityComparer.Default);
        var cannotLeadBack = contents.Count > 0 ? isOwnKind : member.IsOfRecordsConstructor;
        if (cannotLeadBack)
        {
            return false;
        }

        if (!_within.TryGetValue(target, out var parts))
        {
            parts = kinds.Within(target);
            _within[target] = parts;
        }

        return parts.Exists(part => owner.Lineage().Contains(part.OriginalDefinition, SymbolEqualityComparer.Default));
    }

    private static string Flag(string name, bool isSet) => isSet ? $",\"{name}\":true" : "";

    private static string Text(string text) =>
        $"\"{string.Concat(text.Select(letter => letter is < ' ' or '"' or '\\' ? $"\\u{(int)letter:x4}" : $"{letter}"))}\"";
}
