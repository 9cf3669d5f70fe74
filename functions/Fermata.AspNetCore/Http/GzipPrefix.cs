using System.IO.Compression;
using System.IO.Hashing;

namespace Fermata.Http;

/// <summary>
/// Bytes that are compressed once and begin many responses: a gzip header and deflate blocks that end in a sync flush,
/// so that <see cref="SplicedBody"/> can go on from there.
/// </summary>
internal sealed class GzipPrefix
{
    private readonly Crc32 _crc = new();

    private GzipPrefix(byte[] plain, byte[] gzip)
    {
        Plain = plain;
        Gzip = gzip;
        _crc.Append(plain);
    }

    public static GzipPrefix Empty { get; } = new([], [0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff]);

    public ReadOnlyMemory<byte> Plain { get; }

    public ReadOnlyMemory<byte> Gzip { get; }

    public static GzipPrefix Compress(ReadOnlySpan<byte> plain, CompressionLevel level = CompressionLevel.SmallestSize)
    {
        using var gzip = new MemoryStream();
        gzip.Write(Empty.Gzip.Span);
        using var deflate = new DeflateStream(gzip, level, leaveOpen: true);
        deflate.Write(plain);
        deflate.Flush();
        // Taken before disposal adds a final block.
        return new(plain.ToArray(), gzip.ToArray());
    }

    /// <summary>For bytes that begin only one response.</summary>
    public static GzipPrefix Quick(ReadOnlySpan<byte> plain) =>
        plain.IsEmpty ? Empty : Compress(plain, CompressionLevel.Fastest);

    public static GzipPrefix FromGzip(byte[] gzip)
    {
        using var inflate = new DeflateStream(
            new MemoryStream([.. gzip.AsSpan(Empty.Gzip.Length), .. SplicedBody.FinalBlock]),
            CompressionMode.Decompress
        );
        using var plain = new MemoryStream();
        inflate.CopyTo(plain);
        return new(plain.ToArray(), gzip);
    }

    public Crc32 ContinueCrc() => _crc.Clone();
}
