using System.Text.Json;

namespace Fermata.Http;

/// <summary>
/// The large files of one post, in one temporary file. Node and C# both read them from there, so neither has them in its memory.
/// render-bundle/src/server/held-files.ts is Node's side.
/// </summary>
internal sealed class HeldFiles : IDisposable
{
    private const FileShare Shared = FileShare.ReadWrite | FileShare.Delete;

    private readonly Lock _lock = new();
    private readonly Dictionary<string, Part> _parts = [];
    private readonly List<Stream> _readers = [];
    private FileStream? _file;

    /// <summary>Those of the action that the current call is part of.</summary>
    public static AsyncLocal<HeldFiles?> Current { get; } = new();

    public long Length { get; private set; }

    public async ValueTask AppendAsync(ReadOnlyMemory<byte> bytes)
    {
        _file ??= Create();
        await _file.WriteAsync(bytes);
        Length += bytes.Length;
    }

    /// <summary>All that has been appended since <paramref name="start"/> is the field at that position in the form.</summary>
    public void EndPart(int position, long start) =>
        _parts[Guid.NewGuid().ToString("N")] = new(position, start, Length - start);

    /// <summary>Null if this post has no such file.</summary>
    public FormFile? Open(string part, string field, string fileName)
    {
        lock (_lock)
        {
            if (!_parts.TryGetValue(part, out var place))
            {
                return null;
            }

            _readers.Add(new FileStream(_file!.Name, FileMode.Open, FileAccess.Read, Shared));
            return new(_readers[^1], place.Start, place.Length, field, fileName);
        }
    }

    public void WriteTo(Utf8JsonWriter json)
    {
        if (_file is null)
        {
            return;
        }

        json.WriteStartObject("held");
        json.WriteString("path", _file.Name);
        json.WriteStartObject("parts");
        foreach (var (name, part) in _parts)
        {
            json.WriteStartArray($"{part.Position}");
            json.WriteNumberValue(part.Start);
            json.WriteNumberValue(part.Length);
            json.WriteStringValue(name);
            json.WriteEndArray();
        }

        json.WriteEndObject();
        json.WriteEndObject();
    }

    public void Dispose()
    {
        lock (_lock)
        {
            _parts.Clear();
            _readers.ForEach(reader => reader.Dispose());
            _file?.Dispose();
        }
    }

    /// <summary>Where ASP.NET Core keeps a form's files, and like those only for this user.</summary>
    private static FileStream Create()
    {
        var folder = Environment.GetEnvironmentVariable("ASPNETCORE_TEMP") ?? Path.GetTempPath();
        var options = new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.Write,
            Share = Shared,
            Options = FileOptions.DeleteOnClose,
            BufferSize = 0,
        };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        return new(Path.Combine(folder, $"fermata-upload-{Guid.NewGuid():N}"), options);
    }

    private sealed record Part(int Position, long Start, long Length);
}
