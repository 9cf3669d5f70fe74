using System.Net;
using System.Net.Sockets;

namespace Fermata.Bench;

/// <summary>A port behind which no server runs until a request comes, as on a platform that scales to zero.</summary>
internal sealed class ScaledToZero : IAsyncDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, 0);
    private readonly Func<Task<(int Port, IAsyncDisposable Server)>> _launch;
    private Task<(int Port, IAsyncDisposable Server)>? _running;

    public ScaledToZero(Func<Task<(int Port, IAsyncDisposable Server)>> launch)
    {
        _launch = launch;
        _listener.Start();
        _ = AcceptAsync();
    }

    public int Port => ((IPEndPoint)_listener.LocalEndpoint).Port;

    public async Task StopServerAsync()
    {
        if (Interlocked.Exchange(ref _running, null) is { } running)
        {
            await (await running).Server.DisposeAsync();
        }
    }

    public async ValueTask DisposeAsync()
    {
        _listener.Dispose();
        await StopServerAsync();
    }

    private static async Task PassOnAsync(TcpClient visitor, Task<(int Port, IAsyncDisposable Server)> running)
    {
        using (visitor)
        {
            using var server = await ConnectAsync((await running).Port);
            visitor.NoDelay = true;
            await Task.WhenAny(
                visitor.GetStream().CopyToAsync(server.GetStream()),
                server.GetStream().CopyToAsync(visitor.GetStream())
            );
        }
    }

    private static async Task<TcpClient> ConnectAsync(int port)
    {
        for (var attempt = 0; ; attempt++)
        {
            var client = new TcpClient { NoDelay = true };
            try
            {
                await client.ConnectAsync(IPAddress.Loopback, port);
                return client;
            }
            catch (SocketException) when (attempt < 2000)
            {
                client.Dispose();
                await Task.Delay(5);
            }
        }
    }

    /// <summary>It ends when the listener is disposed.</summary>
    private async Task AcceptAsync()
    {
        while (true)
        {
            var visitor = await _listener.AcceptTcpClientAsync();
            _ = PassOnAsync(visitor, _running ??= Task.Run(_launch));
        }
    }
}
