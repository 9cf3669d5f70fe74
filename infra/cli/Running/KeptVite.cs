using System.Text.Json;

namespace Fermata.Cli.Running;

/// <summary>The Vite of <c>npm run dev</c>. It belongs to the command and not to the pool, so an edit to C# leaves it running.</summary>
internal sealed class KeptVite : IAsyncDisposable
{
    private readonly CancellationTokenSource _stop = new();
    private readonly string _folder;
    private readonly string _socket;
    private readonly Task _running;

    /// <param name="app">The app folder.</param>
    /// <param name="bundle">Where the manifest lies.</param>
    /// <param name="port">The visitor's, which Vite takes.</param>
    /// <param name="hostPort">Where it sends all but its own requests.</param>
    public KeptVite(string app, string bundle, int port, int hostPort)
    {
        // A socket's path holds about a hundred bytes.
        var parent = OperatingSystem.IsWindows() || Path.GetTempPath().Length < 60 ? Path.GetTempPath() : "/tmp";
        var name = $"fermata-{Path.GetRandomFileName()}";
        _folder = Path.Combine(parent, name);
        _socket = OperatingSystem.IsWindows() ? $@"\\.\pipe\{name}" : Path.Combine(_folder, "vite");
        Settings = JsonSerializer.Serialize(
            new
            {
                app,
                port,
                hostPort,
                socket = _socket,
            }
        );
        _running = KeepRunningAsync(bundle);
    }

    /// <summary>For the variable FERMATA_DEV.</summary>
    public string Settings { get; }

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await _running;
        _stop.Dispose();
    }

    private async Task KeepRunningAsync(string bundle)
    {
        var environment = new Dictionary<string, string?>
        {
            ["NODE_ENV"] = "development",
            ["FERMATA_SOCKET"] = _socket,
            ["FERMATA_FOLDER"] = _folder,
        };
        string[] arguments = ["--enable-source-maps", Workspace.DevScript("keeper")];
        while (!_stop.IsCancellationRequested)
        {
            _ = OperatingSystem.IsWindows()
                ? Directory.CreateDirectory(_folder)
                : Directory.CreateDirectory(
                    _folder,
                    UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute
                );
            await using (
                var vite = new ChildProcess(
                    ChildProcess.StartInfo(Workspace.Node, arguments, bundle, environment),
                    Console.WriteLine
                )
            )
            {
                await Task.WhenAny(vite.Exited, Task.Delay(Timeout.Infinite, _stop.Token));
            }

            if (Directory.Exists(_folder))
            {
                Directory.Delete(_folder, recursive: true);
            }

            await Task.Delay(500, _stop.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }
}
