using System.Buffers;
using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
using System.IO.Pipelines;

namespace Fermata.Http;

/// <summary>A response body that starts with a prefix, and compresses only what follows it.</summary>
internal sealed class SplicedBody
{
    private const int MostUnflushedBytes = 32 * 1024;
    private const int FewestDeflatedBytes = 256;

    private readonly PipeWriter _output;
    private readonly Crc32? _crc;
    private uint _length;

    /// <param name="output">The response.</param>
    /// <param name="prefix">What many responses share. It is not copied.</param>
    /// <param name="gzip">Whether the response is compressed.</param>
    /// <param name="preamble">Goes before it. It is compressed apart, so that neither's length tells anything of the other.</param>
    public SplicedBody(PipeWriter output, GzipPrefix prefix, bool gzip, byte[]? preamble = null)
    {
        preamble ??= [];
        _output = output;
        _length = (uint)(preamble.Length + prefix.Plain.Length);
        if (!gzip)
        {
            Opening = [preamble, prefix.Plain];
            return;
        }

        if (preamble.Length == 0)
        {
            _crc = prefix.ContinueCrc();
            Opening = [prefix.Gzip];
            return;
        }

        var first = GzipPrefix.Quick(preamble);
        _crc = first.ContinueCrc();
        _crc.Append(prefix.Plain.Span);
        Opening = [first.Gzip, prefix.Gzip[GzipPrefix.Empty.Gzip.Length..]];
    }

    /// <summary>An empty deflate block that is marked as the last.</summary>
    public static ReadOnlySpan<byte> FinalBlock => [3, 0];

    /// <summary>Of a body that ends right after its opening.</summary>
    public int LengthWithNoMore => Opening.Sum(part => part.Length) + (_crc is null ? 0 : TrailerLength);

    /// <summary>For the caller to write before anything else, and to send at once if it wishes.</summary>
    public ReadOnlyMemory<byte>[] Opening { get; }

    private static int TrailerLength => FinalBlock.Length + 8;

    /// <summary>All that has been written decodes without what follows.</summary>
    public void Write(ReadOnlySpan<byte> bytes)
    {
        if (_crc is null)
        {
            _output.Write(bytes);
            return;
        }

        _crc.Append(bytes);
        _length += (uint)bytes.Length;
        if (bytes.Length < FewestDeflatedBytes)
        {
            // A stored block: no compression, and its length twice.
            _output.Write<byte>([0, (byte)bytes.Length, 0, (byte)~bytes.Length, 0xFF]);
            _output.Write(bytes);
            return;
        }

        // One for each part. Kept while a hole waits, each would hold 300 KB that the system has to map in anew.
        using var deflated = new MemoryStream();
        using var deflate = new DeflateStream(deflated, CompressionLevel.Fastest);
        deflate.Write(bytes);
        deflate.Flush();
        _output.Write(deflated.GetBuffer().AsSpan(0, (int)deflated.Length));
    }

    /// <summary>Copies parts until one is empty, flushing whenever there is no more at hand. A slow reader holds it back.</summary>
    public async Task RelayAsync(Func<ValueTask<byte[]>> read, CancellationToken cancellation)
    {
        while (true)
        {
            var reading = read();
            if (!reading.IsCompleted || _output.UnflushedBytes > MostUnflushedBytes)
            {
                await _output.FlushAsync(cancellation);
            }

            if (await reading is not { Length: > 0 } part)
            {
                return;
            }

            Write(part);
        }
    }

    /// <summary>Leaves the last flush to the server, which sends it together with the end of the response.</summary>
    public void End()
    {
        if (_crc is not null)
        {
            var trailer = _output.GetSpan(TrailerLength);
            FinalBlock.CopyTo(trailer);
            BinaryPrimitives.WriteUInt32LittleEndian(trailer[FinalBlock.Length..], _crc.GetCurrentHashAsUInt32());
            BinaryPrimitives.WriteUInt32LittleEndian(trailer[(FinalBlock.Length + 4)..], _length);
            _output.Advance(TrailerLength);
        }
    }
}
