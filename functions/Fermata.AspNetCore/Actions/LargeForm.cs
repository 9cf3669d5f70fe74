using System.Text;
using Fermata.Configuration;
using Fermata.Http;
using Microsoft.AspNetCore.WebUtilities;

namespace Fermata.Actions;

/// <summary>Reads a multipart form, and gives it again with its files empty. Their content goes to <see cref="HeldFiles"/>.</summary>
internal sealed class LargeForm(FermataOptions options, HeldFiles files, UploadRoom.Share share) : IDisposable
{
    /// <summary>Smaller bodies stay in memory whole.</summary>
    public const int FewestBytes = 256 * 1024;

    // The temporary folder may be in memory too, or small.
    private const int DiskBytesForOneOfRoom = 4;

    private readonly MemoryStream _rest = new();
    private readonly byte[] _buffer = new byte[64 * 1024];

    /// <exception cref="InvalidDataException">It is not a multipart form.</exception>
    /// <exception cref="IOException">It ends early, stalls or is too large.</exception>
    public async Task<ReadOnlyMemory<byte>> ReadAsync(HttpRequest request, string boundary)
    {
        var aborted = request.HttpContext.RequestAborted;
        await using var body = new PatientBody(request, options);
        var reader = new MultipartReader(boundary, body, _buffer.Length);
        var counter = new ActionBody(options);
        for (var position = 0; await reader.ReadNextSectionAsync(aborted) is { } part; position++)
        {
            counter.CountField();
            var headers = part.Headers!.Select(header => $"{header.Key}: {header.Value}\r\n");
            Write($"--{boundary}\r\n{string.Concat(headers)}\r\n");
            await CopyAsync(part, position, aborted);
            Write("\r\n");
        }

        Write($"--{boundary}--\r\n");
        return _rest.GetBuffer().AsMemory(0, (int)_rest.Length);
    }

    public void Dispose() => _rest.Dispose();

    private void Write(string text) => _rest.Write(Encoding.UTF8.GetBytes(text));

    private async Task CopyAsync(MultipartSection part, int position, CancellationToken aborted)
    {
        var isFile =
            part.GetContentDispositionHeader()?.FileName.Length > 0
            && !part.Headers!.ContainsKey("Content-Transfer-Encoding");
        var start = files.Length;
        int count;
        do
        {
            count = await part.Body.ReadAsync(_buffer, aborted);
            await share.GrowToAsync(_rest.Length + ((files.Length + count) / DiskBytesForOneOfRoom), aborted);
            await (
                isFile && count > 0
                    ? files.AppendAsync(_buffer.AsMemory(0, count))
                    : _rest.WriteAsync(_buffer.AsMemory(0, count), aborted)
            );
        } while (count > 0);

        if (files.Length > start)
        {
            files.EndPart(position, start);
        }
    }
}
