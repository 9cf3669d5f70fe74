using System.Net;
using System.Net.Sockets;

namespace Fermata.Cli.Running;

internal static class Ports
{
    public static int AnyFree() => Bind(0)!.Value;

    public static bool IsFree(int port) => Bind(port) is not null;

    public static void RequireFree(int first, int count)
    {
        foreach (var port in Enumerable.Range(first, count).Where(port => !IsFree(port)))
        {
            throw new CommandException($"Port {port} is taken. Stop what uses it, or choose another with --port.");
        }
    }

    private static int? Bind(int port)
    {
        using var listener = new TcpListener(IPAddress.Loopback, port);
        try
        {
            listener.Start();
            return ((IPEndPoint)listener.LocalEndpoint).Port;
        }
        catch (SocketException)
        {
            return null;
        }
    }
}
