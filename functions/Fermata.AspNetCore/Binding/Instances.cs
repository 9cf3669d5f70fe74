using System.Reflection;
using System.Text.Json.Serialization.Metadata;
using Fermata.Contracts;

namespace Fermata.Binding;

/// <summary>Makes the objects and collections that MVC's binders do not.</summary>
internal static class Instances
{
    public static object Make(JsonTypeInfo info, Dictionary<JsonPropertyInfo, object?> values)
    {
        var instance = Construct(info, values);
        foreach (
            var property in info.Properties.Where(property =>
                property is { AssociatedParameter: null or { IsMemberInitializer: true }, Get: not null, Set: not null }
            )
        )
        {
            if (values.TryGetValue(property, out var value))
            {
                property.Set!(instance, value);
            }
        }

        return instance;
    }

    /// <summary>An empty one for a list or dictionary, else null.</summary>
    public static object? Empty(JsonTypeInfo info) =>
        info.Kind switch
        {
            JsonTypeInfoKind.Enumerable => List(info, []),
            JsonTypeInfoKind.Dictionary => EmptyDictionary(info),
            _ => null,
        };

    public static object List(JsonTypeInfo info, List<object?> items)
    {
        var array = Array.CreateInstance(info.ElementType!, items.Count);
        foreach (var (index, item) in items.Index())
        {
            array.SetValue(item, index);
        }

        if (info.Type.IsArray)
        {
            return array;
        }

        if (info.Type == typeof(IFormFileCollection))
        {
            var files = new FormFileCollection();
            files.AddRange((IFormFile[])array);
            return files;
        }

        var list = Activator.CreateInstance(typeof(List<>).MakeGenericType(info.ElementType!), array)!;
        if (info.Type.IsInstanceOfType(list))
        {
            return list;
        }

        var set = Activator.CreateInstance(typeof(HashSet<>).MakeGenericType(info.ElementType!), array)!;
        if (info.Type.IsInstanceOfType(set))
        {
            return set;
        }

        var collection = info.CreateObject?.Invoke() ?? throw CannotBeMade(info);
        var add = typeof(ICollection<>).MakeGenericType(info.ElementType!).GetMethod(nameof(ICollection<>.Add))!;
        items.ForEach(item => add.Invoke(collection, [item]));
        return collection;
    }

    private static object EmptyDictionary(JsonTypeInfo info)
    {
        var plain = Activator.CreateInstance(typeof(Dictionary<,>).MakeGenericType(info.KeyType!, info.ElementType!))!;
        return info.Type.IsInstanceOfType(plain) ? plain : info.CreateObject?.Invoke() ?? throw CannotBeMade(info);
    }

    private static object Construct(JsonTypeInfo info, Dictionary<JsonPropertyInfo, object?> values)
    {
        if (info.ConstructorAttributeProvider is not ConstructorInfo constructor)
        {
            if (!info.Type.IsValueType)
            {
                throw CannotBeMade(info);
            }

            return Activator.CreateInstance(info.Type)!;
        }

        var arguments = Array.ConvertAll(constructor.GetParameters(), parameter =>
            parameter.HasDefaultValue ? parameter.DefaultValue : null
        );
        foreach (var property in info.Properties)
        {
            if (property.AssociatedParameter is not { IsMemberInitializer: false, Position: var position })
            {
                continue;
            }

            if (values.TryGetValue(property, out var value))
            {
                arguments[position] = value;
            }
        }

        return constructor.Invoke(BindingFlags.DoNotWrapExceptions, null, arguments, null);
    }

    private static CallException CannotBeMade(JsonTypeInfo info) =>
        new(
            $"{info.Type.ShortName()} cannot be made from a form. Use a record, a class, a list, an array or a dictionary."
        );
}
