using System.Buffers;
using CsCheck;
using Fermata.Protocol;

namespace Fermata.Tests.Formats;

[Trait("Needs", "Nothing")]
public sealed class FrameTests
{
    private static readonly Gen<Frame> AnyFrame = Gen.Select(
        Gen.Enum<FrameKind>(),
        Gen.UInt,
        Gen.Byte.Array[0, 600],
        (kind, call, payload) => new Frame(kind, call, payload)
    );

    [Fact]
    public void AnyFrames_CutAnywhere_AreReadBackWholeAndInOrder() =>
        Gen.Select(AnyFrame.Array[1, 8], Gen.Int[1, 700])
            .ForAll(given =>
            {
                var (frames, pieceLength) = given;
                var written = new ArrayBufferWriter<byte>();
                Array.ForEach(frames, frame => Frame.Write(written, frame.Kind, frame.Call, frame.Payload));

                var (read, held) = (new List<Frame>(), ReadOnlySequence<byte>.Empty);
                foreach (var piece in written.WrittenSpan.ToArray().Chunk(pieceLength))
                {
                    held = new([.. held.ToArray(), .. piece]);
                    while (Frame.Take(ref held) is { } frame)
                    {
                        read.Add(frame);
                    }
                }

                Assert.Equal(frames.Select(Describe), read.Select(Describe));
                Assert.True(held.IsEmpty);
            });

    private static string Describe(Frame frame) => $"{frame.Kind} {frame.Call} {Convert.ToHexString(frame.Payload)}";
}
