using System.Reflection;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace Fermata.Contracts;

/// <summary>Pairs each [ReactType] with its converter. One without the other would make the TypeScript untrue, and is an error.</summary>
internal sealed class DeclaredConverters(Shapes shapes, IList<JsonConverter> forCalls, AppJson app)
    : JsonConverterFactory
{
    public override bool CanConvert(Type typeToConvert)
    {
        if (Nullable.GetUnderlyingType(typeToConvert) is not null)
        {
            return false;
        }

        return shapes.Of(typeToConvert)?.Kind == ShapeKind.Converted || HasUndeclaredConverter(typeToConvert);
    }

    public override JsonConverter CreateConverter(Type typeToConvert, JsonSerializerOptions options)
    {
        if (!shapes.AreDeclared || shapes.Of(typeToConvert)?.Kind == ShapeKind.Converted)
        {
            return Checked(Find(typeToConvert, options), typeToConvert);
        }

        var name = typeToConvert.ShortName();
        return Refusing(
            typeToConvert,
            $"{name} has a JSON converter, but its TypeScript does not say what that writes. "
                + $"Add [assembly: ReactType(typeof({name}), \"…\")] to the project of the service."
        );
    }

    /// <summary>Null leaves a property to the converter of its type.</summary>
    public JsonConverter? For(JsonPropertyInfo property, MemberShape declared)
    {
        // Without a [ReactType], the compiler lets only JsonStringEnumConverter through, which would take any number.
        if (!declared.Converted)
        {
            return null;
        }

        if (property.CustomConverter is not null || property.PropertyType == typeof(object))
        {
            return property.CustomConverter;
        }

        return Find(Nullable.GetUnderlyingType(property.PropertyType) ?? property.PropertyType, property.Options);
    }

    private static JsonConverter Refusing(Type type, string message) =>
        (JsonConverter)Activator.CreateInstance(typeof(Refusal<>).MakeGenericType(type), message)!;

    private JsonConverter Checked(JsonConverter converter, Type type)
    {
        var declared = shapes.Of(type)?.TypeScript;
        return declared is "string" or "number" or "boolean" && converter.Type == type
            ? (JsonConverter)
                Activator.CreateInstance(typeof(CheckedConverter<>).MakeGenericType(type), converter, declared)!
            : converter;
    }

    private bool HasUndeclaredConverter(Type type)
    {
        if (forCalls.Any(converter => converter.CanConvert(type)))
        {
            return true;
        }

        if (!shapes.AreDeclared)
        {
            return !type.IsEnum && type.Assembly != typeof(object).Assembly && app.ConverterFor(type) is not null;
        }

        // Another generator may have added the attribute, unseen by ours. The app's converter may be there to hide a member.
        return shapes.Of(type) is not null
            && (
                type.GetCustomAttribute<JsonConverterAttribute>(inherit: false) is not null
                || app.ConverterFor(type) is not null
            );
    }

    private JsonConverter Find(Type type, JsonSerializerOptions options)
    {
        var registered = forCalls.FirstOrDefault(converter => converter.CanConvert(type)) ?? app.ConverterFor(type);
        if (registered is not null)
        {
            return registered is JsonConverterFactory factory ? factory.CreateConverter(type, options)! : registered;
        }

        var usual = JsonSerializerOptions.Default.GetTypeInfo(type);
        if (usual.Kind == JsonTypeInfoKind.None)
        {
            return usual.Converter;
        }

        return Refusing(
            type,
            $"{type.ShortName()} has a [ReactType], but no JSON converter. Add one to the Converters of the options for calls, or to the app's JSON options."
        );
    }

    /// <summary>Fails only when a value crosses: the serializer also prepares for types that a property's own converter takes.</summary>
    private sealed class Refusal<T>(string message) : JsonConverter<T>
    {
        public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            throw new CallException(message);

        public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
            throw new CallException(message);
    }
}
