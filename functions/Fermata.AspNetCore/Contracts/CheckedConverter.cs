using System.Buffers;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Fermata.Contracts;

/// <summary>The app's converter for a type that is declared as a string, a number or a boolean. It is held to that.</summary>
internal sealed class CheckedConverter<T>(JsonConverter<T> inner, string declared) : JsonConverter<T>
{
    private bool _isChecked;

    public override T? Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        try
        {
            return inner.Read(ref reader, typeToConvert, options);
        }
        catch (Exception exception) when (RefusedValue.MessageOf(exception) is { } message)
        {
            throw new RefusedValue(message);
        }
    }

    public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options)
    {
        if (!_isChecked)
        {
            Check(value, options);
        }

        inner.Write(writer, value, options);
    }

    public override T ReadAsPropertyName(
        ref Utf8JsonReader reader,
        Type typeToConvert,
        JsonSerializerOptions options
    ) => inner.ReadAsPropertyName(ref reader, typeToConvert, options);

    public override void WriteAsPropertyName(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
        inner.WriteAsPropertyName(writer, value!, options);

    /// <summary>Once, as a converter writes all its values alike.</summary>
    private void Check(T value, JsonSerializerOptions options)
    {
        var bytes = new ArrayBufferWriter<byte>();
        using (var trial = new Utf8JsonWriter(bytes))
        {
            inner.Write(trial, value, options);
        }

        var written = (char)bytes.WrittenSpan[0] switch
        {
            // Null, or a value with Wire's mark, which JSON has no kind for.
            'n' => null,
            '"' when bytes.WrittenSpan.StartsWith("\"\\ud800"u8) => null,
            '"' => "string",
            't' or 'f' => "boolean",
            '{' or '[' => "object",
            _ => "number",
        };
        if (written is not null && written != declared)
        {
            throw new CallException(
                $"{typeof(T).ShortName()} has [ReactType(\"{declared}\")], but its converter writes a JSON {written}. Make the attribute say so."
            );
        }

        _isChecked = written is not null;
    }
}
