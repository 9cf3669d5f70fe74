using System.Diagnostics;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Fermata.Hosting;

namespace Fermata.Pool;

/// <summary>
/// One render on one process: a refusal, or a body that ends cleanly only when the render did. Disposing it early
/// aborts the render.
/// </summary>
internal sealed class NodeReply : IDisposable
{
    private readonly (NodePool Pool, NodeProcess Process, CancellationTokenSource Deadline, string Operation)? _render;
    private readonly long _started = Stopwatch.GetTimestamp();
    private HttpResponseMessage? _response;

    public NodeReply(Refusal refusal) => Refusal = refusal;

    public NodeReply(
        NodePool pool,
        NodeProcess process,
        string operation,
        TimeSpan limit,
        CancellationToken cancellation
    )
    {
        var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(limit);
        Deadline = deadline.Token;
        _render = (pool, process, deadline, operation);
    }

    public Refusal? Refusal { get; private set; }

    public Stream Body { get; private set; } = Stream.Null;

    /// <summary>Fires when the caller cancels, or when Node or the reader is past the render's deadline.</summary>
    public CancellationToken Deadline { get; }

    /// <summary>Whether an exception means that a process, or the connection to it, is lost.</summary>
    public static bool IsBreak(Exception exception) =>
        exception is IOException or HttpRequestException or ObjectDisposedException;

    public async Task SendAsync(NodeCall call)
    {
        for (var withShell = false; ; withShell = true)
        {
            _response?.Dispose();
            _response = await _render!.Value.Process.PostAsync(call.Operation, call.ToPacket(withShell), Deadline);
            Body = await _response.Content.ReadAsStreamAsync(Deadline);
            Refusal = _response.IsSuccessStatusCode
                ? null
                : await JsonSerializer.DeserializeAsync(Body, WireJson.Default.Refusal, Deadline);
            if (withShell || Refusal?.Kind != RefusalKind.UnknownShell)
            {
                return;
            }
        }
    }

    public string? Header(string name) =>
        _response?.Headers.NonValidated.TryGetValues(name, out var values) == true ? values.ToString() : null;

    /// <summary>Reads the whole body. Gives null, and sets <see cref="Refusal"/>, when there is none or it breaks off.</summary>
    public async Task<byte[]?> ReadAllAsync()
    {
        try
        {
            using var all = new MemoryStream();
            await Body.CopyToAsync(all, Deadline);
            return Refusal is null ? all.ToArray() : null;
        }
        catch (Exception exception) when (IsBreak(exception) || exception is OperationCanceledException)
        {
            Refusal ??= Refusal.Unavailable;
            return null;
        }
    }

    public static (T Head, ReadOnlyMemory<byte> Payload) Unpack<T>(byte[] packet, JsonTypeInfo<T> type)
    {
        var newline = Array.IndexOf(packet, (byte)'\n');
        return (JsonSerializer.Deserialize(packet.AsSpan(0, newline), type)!, packet.AsMemory(newline + 1));
    }

    public void Dispose()
    {
        _response?.Dispose();
        if (_render is var (pool, process, deadline, operation))
        {
            deadline.Dispose();
            pool.Release(process);
            Telemetry.RenderTime.Record(
                Stopwatch.GetElapsedTime(_started).TotalSeconds,
                new KeyValuePair<string, object?>("operation", operation)
            );
        }
    }
}
