using System.Text.Json;
using System.Text.Json.Serialization;
using Fermata.Http;

namespace Fermata.Contracts;

/// <summary>Makes an <see cref="IFormFile"/> of a File in an argument. render-bundle/src/shared/dotnet-values.ts writes it.</summary>
internal sealed class Files : JsonConverter<IFormFile>
{
    public override IFormFile Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        var file = JsonSerializer.Deserialize<Sent>(ref reader, options)!;
        var formFile = file.Held is null
            ? new FormFile(
                new MemoryStream(file.Bytes ?? [], writable: false),
                0,
                file.Bytes?.Length ?? 0,
                file.Field,
                file.Name
            )
            : HeldFiles.Current.Value?.Open(file.Held, file.Field, file.Name);
        if (formFile is null)
        {
            throw new CallException($"The file {file.Name} belongs to an action that has ended.");
        }

        formFile.Headers = new HeaderDictionary();
        formFile.ContentType = file.Type;
        return formFile;
    }

    public override void Write(Utf8JsonWriter writer, IFormFile value, JsonSerializerOptions options) =>
        throw new CallException("An IFormFile can be an argument, but no result. Return its bytes.");

    private sealed record Sent(string Name, string Type, byte[]? Bytes = null, string? Held = null, string Field = "");
}
