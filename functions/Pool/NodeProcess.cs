using System.Diagnostics;
using System.Globalization;
using System.IO.Pipes;
using System.Net.Sockets;

namespace Fermata.Pool;

internal enum ProcessState
{
    Starting,
    Ready,
    Draining,
}

/// <summary>One Node process, and HTTP to it over its private socket.</summary>
internal sealed class NodeProcess : IAsyncDisposable
{
    public const string PipePrefix = @"\\.\pipe\";

    private static readonly Uri Origin = new("http://node");

    private readonly Process _process;
    private readonly string _socket;
    private readonly HttpMessageInvoker _http;

    public NodeProcess(Process process, string socket, ILogger logger)
    {
        _process = process;
        _socket = socket;
        Id = process.Id;
        Log = new NodeLog(process, logger);
        Exited = WaitForExitAsync();
        _http = new(
            new SocketsHttpHandler
            {
                ConnectCallback = (_, cancellation) => ConnectAsync(cancellation),
                UseProxy = false,
                UseCookies = false,
                AllowAutoRedirect = false,
                ActivityHeadersPropagator = null,
                // Closing the connection is what aborts a render, so never read on to keep it.
                MaxResponseDrainSize = 0,
                ResponseDrainTimeout = TimeSpan.Zero,
            }
        );
    }

    public int Id { get; }

    public NodeLog Log { get; }

    /// <summary>Gives the exit code.</summary>
    public Task<int> Exited { get; }

    /// <summary>Far cheaper to ask, while it starts, than to try a connection.</summary>
    public bool MayListen => OperatingSystem.IsWindows() || File.Exists(_socket);

    /// <summary>Changed by <see cref="NodePool"/> alone, as is <see cref="Active"/>.</summary>
    public ProcessState State { get; set; }

    public int Active { get; set; }

    /// <summary>Resident bytes at the last heartbeat.</summary>
    public long Memory { get; private set; }

    public async Task<HttpResponseMessage> PostAsync(
        string operation,
        ReadOnlyMemory<byte> packet,
        CancellationToken cancellation
    )
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, new Uri(Origin, operation))
        {
            Content = new ReadOnlyMemoryContent(packet),
        };
        return await _http.SendAsync(request, cancellation);
    }

    /// <summary>False when nothing listens. An answer shows that the event loop turns.</summary>
    public async Task<bool> HeartbeatAsync(CancellationToken cancellation)
    {
        try
        {
            using var response = await PostAsync("vitals", default, cancellation);
            Memory = long.Parse(await response.Content.ReadAsStringAsync(cancellation), CultureInfo.InvariantCulture);
            return true;
        }
        catch (Exception exception) when (NodeReply.IsBreak(exception))
        {
            return false;
        }
    }

    /// <summary>Kills the process. Its stdin stays open until then, because a closed one means that the worker is gone.</summary>
    public async ValueTask DisposeAsync()
    {
        _process.Kill(entireProcessTree: true);
        await Exited;
        _process.StandardInput.Dispose();
        _process.Dispose();
        if (!OperatingSystem.IsWindows() && File.Exists(_socket))
        {
            File.Delete(_socket);
        }

        // Renders on it fail by themselves. Disposing the client now would make them look cancelled instead.
        _ = Task.Delay(TimeSpan.FromSeconds(5)).ContinueWith(_ => _http.Dispose(), TaskScheduler.Default);
    }

    private async Task<int> WaitForExitAsync()
    {
        await _process.WaitForExitAsync();
        return _process.ExitCode;
    }

    private async ValueTask<Stream> ConnectAsync(CancellationToken cancellation)
    {
        if (OperatingSystem.IsWindows())
        {
            var pipe = new NamedPipeClientStream(
                ".",
                _socket[PipePrefix.Length..],
                PipeDirection.InOut,
                PipeOptions.Asynchronous
            );
            return await ConnectedAsync(pipe, pipe.ConnectAsync(1000, cancellation), () => pipe);
        }

        var socket = new Socket(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);
        var connecting = socket.ConnectAsync(new UnixDomainSocketEndPoint(_socket), cancellation).AsTask();
        return await ConnectedAsync(socket, connecting, () => new NetworkStream(socket, ownsSocket: true));
    }

    private static async Task<Stream> ConnectedAsync(IDisposable handle, Task connecting, Func<Stream> stream)
    {
        try
        {
            await connecting;
            return stream();
        }
        catch
        {
            handle.Dispose();
            throw;
        }
    }
}
