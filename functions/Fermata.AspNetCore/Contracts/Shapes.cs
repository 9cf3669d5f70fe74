using System.Reflection;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Fermata.Contracts;

/// <summary>
/// The types of one assembly's services, as its TypeScript declares them. Fermata.Generators/ShapeList.cs writes this from the
/// same members as the TypeScript, and the serializer is held to it.
/// </summary>
internal sealed partial class Shapes
{
    private readonly Dictionary<string, TypeShape> _byName;

    /// <param name="assembly">Null for the props of islands, of which no TypeScript is written.</param>
    public Shapes(Assembly? assembly)
    {
        AreDeclared = assembly is not null;
        var json = assembly
            ?.GetCustomAttributes<AssemblyMetadataAttribute>()
            .FirstOrDefault(metadata => metadata.Key == "Fermata.Shapes")
            ?.Value;
        _byName = json is null ? [] : JsonSerializer.Deserialize(json, Json.Default.DictionaryStringTypeShape)!;
    }

    public bool AreDeclared { get; }

    /// <summary>Null for what TypeScript calls unknown, and for a library that was compiled with 0.2.0.</summary>
    public TypeShape? Of(Type type)
    {
        var definition = type.IsGenericType ? type.GetGenericTypeDefinition() : type;
        return _byName.GetValueOrDefault(definition.FullName ?? "");
    }

    [JsonSourceGenerationOptions(UseStringEnumConverter = true)]
    [JsonSerializable(typeof(Dictionary<string, TypeShape>))]
    private sealed partial class Json : JsonSerializerContext;
}

internal enum ShapeKind
{
    Object,

    /// <summary>A list with members of its own, such as a page with a total.</summary>
    List,

    /// <summary>It has a [ReactType].</summary>
    Converted,
}

/// <param name="Kind">How it is written.</param>
/// <param name="Members">By their names in C#.</param>
/// <param name="TypeScript">What its [ReactType] says.</param>
internal sealed record TypeShape(ShapeKind Kind, Dictionary<string, MemberShape> Members, string? TypeScript = null);

/// <param name="Name">In TypeScript.</param>
/// <param name="Required">An argument must have it.</param>
/// <param name="Converted">It has a [ReactType].</param>
/// <param name="LeadsBack">It may refer to an object that contains this one.</param>
internal sealed record MemberShape(string Name, bool Required, bool Converted, bool LeadsBack);
