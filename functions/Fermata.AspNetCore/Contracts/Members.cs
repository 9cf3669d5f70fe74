using System.Reflection;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace Fermata.Contracts;

internal static class Members
{
    public const BindingFlags AnyOfInstance = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    private static readonly Func<object, object> Clone = typeof(object)
        .GetMethod(nameof(MemberwiseClone), AnyOfInstance)!
        .CreateDelegate<Func<object, object>>();

    public static object ShallowCopy(this object value) => Clone(value);

    public static MemberInfo Member(this JsonPropertyInfo property) => (MemberInfo)property.AttributeProvider!;

    /// <summary>Whether an argument can give it a value.</summary>
    public static bool IsSettable(this JsonPropertyInfo property) =>
        property.Set is not null || property.AssociatedParameter is not null;

    /// <summary>By System.Text.Json's attribute, or by Newtonsoft's.</summary>
    public static bool IsIgnored(this MemberInfo member) =>
        Attribute
            .GetCustomAttributes(member)
            .Any(attribute =>
                attribute is JsonIgnoreAttribute { Condition: JsonIgnoreCondition.Always }
                || attribute.GetType().FullName == "Newtonsoft.Json.JsonIgnoreAttribute"
            );

    /// <summary>Those of its bases too, private or not.</summary>
    public static List<FieldInfo> AllFields(this Type type)
    {
        var fields = new List<FieldInfo>();
        for (var owner = type; owner is not null; owner = owner.BaseType)
        {
            fields.AddRange(owner.GetFields(AnyOfInstance | BindingFlags.DeclaredOnly));
        }

        return fields;
    }

    /// <summary>As in C#, without the count of its type arguments.</summary>
    public static string ShortName(this Type type) => (Nullable.GetUnderlyingType(type) ?? type).Name.Split('`')[0];
}
