using System.Buffers;
using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
using System.IO.Pipelines;
using CsCheck;
using Fermata.Http;

namespace Fermata.Tests.Formats;

[Trait("Needs", "Nothing")]
public sealed class SplicedBodyTests
{
    private static readonly Gen<byte[]> Part = Gen.Frequency(
        (5, Gen.Byte[97, 100].Array[0, 3000]),
        (4, Gen.Byte.Array[0, 300]),
        (1, Gen.Byte.Array[60_000, 70_000])
    );

    [Fact]
    public void AnyPrefixAndParts_AreOneGzipStream_ThatDecodesAfterEachPart() =>
        Part.Array[1, 5]
            .ForAll(parts =>
            {
                var pipe = new Pipe(new(pauseWriterThreshold: 0));
                var sent = new List<byte>();
                var preamble = parts.Length % 2 == 0 ? parts[^1] : [];
                var body = new SplicedBody(
                    pipe.Writer,
                    GzipPrefix.FromGzip(GzipPrefix.Compress(parts[0]).Gzip.ToArray()),
                    gzip: true,
                    preamble
                );
                Array.ForEach(body.Opening, part => pipe.Writer.Write(part.Span));
                parts[0] = [.. preamble, .. parts[0]];
                Assert.Equal(parts[0], DecodeSoFar());
                for (var count = 1; count < parts.Length; count++)
                {
                    body.Write(parts[count]);
                    Assert.Equal(parts[..(count + 1)].SelectMany(part => part).ToArray(), DecodeSoFar());
                }

                body.End();
                var all = parts.SelectMany(part => part).ToArray();
                Assert.Equal(all, DecodeSoFar());
                Assert.Equal(Crc32.HashToUInt32(all), BinaryPrimitives.ReadUInt32LittleEndian([.. sent[^8..]]));
                Assert.Equal(all.Length, BinaryPrimitives.ReadInt32LittleEndian([.. sent[^4..]]));

                byte[] DecodeSoFar()
                {
                    Assert.True(pipe.Writer.FlushAsync().AsTask().IsCompleted);
                    if (pipe.Reader.TryRead(out var read))
                    {
                        sent.AddRange(read.Buffer.ToArray());
                        pipe.Reader.AdvanceTo(read.Buffer.End);
                    }

                    using var decoded = new MemoryStream();
                    new GZipStream(new MemoryStream([.. sent]), CompressionMode.Decompress).CopyTo(decoded);
                    return decoded.ToArray();
                }
            });
}
