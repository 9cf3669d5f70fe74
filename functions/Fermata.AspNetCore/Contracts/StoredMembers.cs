using System.Reflection;
using System.Text.Json.Serialization.Metadata;

namespace Fermata.Contracts;

/// <summary>
/// Tells a member that keeps a value from one that is worked out from the others. The compiler cannot, for a type of another
/// project or a getter that is written by hand.
/// </summary>
internal static class StoredMembers
{
    public static bool IsSupported =>
        Mentions(typeof(Sample).GetProperty(nameof(Sample.Value))!.GetMethod!, typeof(Sample).AllFields()[0]);

    /// <summary>Like NodaTime's Instant, which JSON would make an empty object of.</summary>
    public static bool HasOnlyHiddenState(Type type) =>
        type.AllFields().Count > 0 && type.GetProperties(BindingFlags.Instance | BindingFlags.Public).Length == 0;

    public static string NeedsConverter(Type type) =>
        $"{type.ShortName()} has no public properties, so its value would be lost. Give it a JSON converter and a [ReactType].";

    /// <summary>Those that keep a value which an argument has no way to give.</summary>
    public static List<JsonPropertyInfo> UnsettableOf(JsonTypeInfo type)
    {
        var settable = type.Properties.Where(Members.IsSettable).ToList();
        var unset = type.Type.AllFields().FindAll(field => !settable.Exists(property => Reads(property, field)));
        return
        [
            .. type
                .Properties.Except(settable)
                .Where(property => property.Get is not null && unset.Exists(field => Reads(property, field))),
        ];
    }

    private static bool Reads(JsonPropertyInfo property, FieldInfo field)
    {
        if (property.Member() is not PropertyInfo { GetMethod: { } getter })
        {
            return property.Member().Name == field.Name;
        }

        if (getter.Module != field.Module)
        {
            return false;
        }

        // Code in a generic type names a field by another token than the field's own, so there the name must tell.
        if (field.DeclaringType!.IsGenericType)
        {
            return field
                .Name.Split('>')[0]
                .TrimStart('<', '_')
                .Equals(property.Member().Name, StringComparison.OrdinalIgnoreCase);
        }

        return Mentions(getter, field);
    }

    private static bool Mentions(MethodInfo getter, FieldInfo field)
    {
        var code = getter.GetMethodBody()?.GetILAsByteArray() ?? [];
        return code.AsSpan().IndexOf(BitConverter.GetBytes(field.MetadataToken)) >= 0;
    }

    private sealed record Sample(int Value);
}
