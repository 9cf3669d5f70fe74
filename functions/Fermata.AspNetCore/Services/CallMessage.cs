using System.Diagnostics;
using System.Text;

namespace Fermata.Services;

/// <summary>A call as Node sends it: the method's name, a line break, and the arguments.</summary>
internal sealed class CallMessage
{
    public CallMessage(ReadOnlyMemory<byte> bytes)
    {
        var newline = bytes.Span.IndexOf((byte)'\n');
        Method = Encoding.UTF8.GetString(bytes.Span[..Math.Max(0, newline)]);
        Arguments = bytes[(newline + 1)..];
    }

    public string Method { get; }

    public ReadOnlyMemory<byte> Arguments { get; }

    /// <summary>The span that has made it, in a render that is traced.</summary>
    public ActivityContext? Parent { get; init; }

    public bool IsSameAs(CallMessage other) =>
        Method == other.Method && Arguments.Span.SequenceEqual(other.Arguments.Span);
}
