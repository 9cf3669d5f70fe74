using System.Buffers;
using System.Diagnostics;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace Fermata.Protocol;

/// <summary>A call to Node. It travels as a packet: one line of JSON, and then raw bytes.</summary>
internal sealed class NodeCall(string operation, string route, Action<Utf8JsonWriter> writeFields)
{
    // The JSON goes to Node's parser, never into HTML.
    private static readonly JsonWriterOptions JsonOptions = new()
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        SkipValidation = true,
    };

    /// <summary>The page's path, if the call is for one.</summary>
    public string? Pathname { get; init; }

    public Work Work => field ??= new(operation, route, Pathname);

    public ReadOnlyMemory<byte> Payload { get; init; }

    /// <summary>The parts of the shell that the call names. They are sent only to a process that asks.</summary>
    public ReadOnlyMemory<byte>[] Shell { get; init; } = [];

    public IServiceCalls? Services { get; init; }

    /// <summary>Set before it is sent, if anyone wants its times.</summary>
    public RenderTrace? Trace { get; set; }

    /// <summary>Whether it may run a second time when its process dies.</summary>
    public bool Repeatable { get; init; } = true;

    public ReadOnlyMemory<byte> ToPacket(bool withShell = false, DateTimeOffset deadline = default)
    {
        var packet = new ArrayBufferWriter<byte>(2048 + Payload.Length);
        using (var json = new Utf8JsonWriter(packet, JsonOptions))
        {
            json.WriteStartObject();
            json.WriteString("operation", operation);
            json.WriteString("route", route);
            json.WriteNumber("deadline", deadline.ToUnixTimeMilliseconds());
            if (Activity.Current is { IdFormat: ActivityIdFormat.W3C } activity)
            {
                json.WriteString("traceparent", activity.Id);
            }

            if (Trace is not null)
            {
                json.WriteBoolean("isTraced", true);
            }

            writeFields(json);
            json.WriteEndObject();
        }

        packet.Write("\n"u8);
        packet.Write(Payload.Span);
        if (withShell)
        {
            foreach (var part in Shell)
            {
                packet.Write(part.Span);
            }
        }

        return packet.WrittenMemory;
    }
}
