using System.Text.Json;
using System.Text.Json.Serialization;

namespace Fermata.Contracts;

/// <summary>Makes an <see cref="IFormFile"/> of a File in an argument. render-bundle/src/shared/dotnet-values.ts writes it.</summary>
internal sealed class Files : JsonConverter<IFormFile>
{
    public override IFormFile Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        var file = JsonSerializer.Deserialize<Sent>(ref reader, options)!;
        return new FormFile(new MemoryStream(file.Bytes, writable: false), 0, file.Bytes.Length, file.Field, file.Name)
        {
            Headers = new HeaderDictionary(),
            ContentType = file.Type,
        };
    }

    public override void Write(Utf8JsonWriter writer, IFormFile value, JsonSerializerOptions options) =>
        throw new CallException("An IFormFile can be an argument, but no result. Return its bytes.");

    private sealed record Sent(string Name, string Type, byte[] Bytes, string Field = "");
}
