using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.Json.Serialization.Metadata;
using Fermata.Contracts;

namespace Fermata.Validating;

/// <summary>The attributes of an argument's type, and of each of its members.</summary>
internal sealed class TypeRules
{
    private static readonly ConditionalWeakTable<JsonTypeInfo, TypeRules> Known = [];

    private TypeRules(JsonTypeInfo info)
    {
        Info = info;
        Own = ValidationRules.Of(info.Type);

        // One that is worked out from the others is read only if it has rules: it may throw while they are wrong.
        Members =
        [
            .. info
                .Properties.Where(property => property is { Get: not null, AttributeProvider: MemberInfo })
                .Select(property => (Property: property, Field: ValidationRules.Of(info, property)))
                .Where(member => member.Property.IsSettable() || member.Field.Validators.Count > 0),
        ];
    }

    public JsonTypeInfo Info { get; }

    public ValidationRules Own { get; }

    public List<(JsonPropertyInfo Property, ValidationRules Field)> Members { get; }

    public static TypeRules Of(JsonTypeInfo info) => Known.GetValue(info, known => new(known));

    /// <summary>In TypeScript, from the name in C#.</summary>
    public string? NameOf(string member) => Members.Find(one => one.Field.Name == member).Property?.Name;
}
