using System.Buffers;
using System.Buffers.Binary;

namespace Fermata.Protocol;

internal enum FrameKind : byte
{
    /// <summary>To Node: a packet that begins a call.</summary>
    Call = 1,

    /// <summary>To Node: how many bytes of the reply have been passed on, so that as many more may come.</summary>
    More,

    /// <summary>To Node: abort the render.</summary>
    Cancel,

    /// <summary>What a document's headers need, before its body.</summary>
    Head,

    Data,

    /// <summary>The last data: the render has ended as it should.</summary>
    End,

    /// <summary>In place of a body.</summary>
    Refusal,

    /// <summary>The body will never be whole.</summary>
    Break,

    /// <summary>From Node: a number of its choosing, and a call into .NET.</summary>
    Invoke,

    /// <summary>To Node: that number, and the answer.</summary>
    Result,

    /// <summary>From Node, in a render that is traced: a hole or a fetch has begun, ended or failed.</summary>
    Span,
}

/// <summary>render-bundle/src/process/frames.ts is its twin; docs/architecture.md has the protocol.</summary>
/// <remarks>A class, because generic code over a struct of ours is compiled during each cold start.</remarks>
internal sealed record Frame(FrameKind Kind, uint Call, byte[] Payload)
{
    /// <summary>How many bytes of a reply Node sends before it waits for <see cref="FrameKind.More"/>.</summary>
    public const int WindowBytes = 256 * 1024;

    private const int HeaderBytes = 9;

    public bool IsLast => Kind is FrameKind.End or FrameKind.Refusal or FrameKind.Break;

    public static void Write(IBufferWriter<byte> output, FrameKind kind, uint call, ReadOnlySpan<byte> payload)
    {
        var header = output.GetSpan(HeaderBytes);
        BinaryPrimitives.WriteInt32LittleEndian(header, payload.Length);
        BinaryPrimitives.WriteUInt32LittleEndian(header[4..], call);
        header[8] = (byte)kind;
        output.Advance(HeaderBytes);
        output.Write(payload);
    }

    /// <summary>Takes a frame off the front of the bytes. Null until they hold a whole one.</summary>
    public static Frame? Take(ref ReadOnlySequence<byte> bytes)
    {
        var reader = new SequenceReader<byte>(bytes);
        if (
            reader.TryReadLittleEndian(out int length)
            && reader.TryReadLittleEndian(out int call)
            && reader.TryRead(out var kind)
            && reader.TryReadExact(length, out var payload)
        )
        {
            bytes = reader.UnreadSequence;
            return new((FrameKind)kind, (uint)call, payload.ToArray());
        }

        return null;
    }
}
