using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;
using Fermata.Bundles;
using Fermata.Configuration;

namespace Fermata.Pool;

/// <summary>Starts Node on the bundle. Owns the pool's private temporary folder.</summary>
internal sealed class NodeLauncher(FermataOptions options, Bundle bundle, HostTraits host, ILoggerFactory loggers)
    : IDisposable
{
    private const int NotExecutable = 8;
    private const int NotExecutableOnWindows = 216;
    private const int PermissionDenied = 13;
    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;

    private static readonly string ShippedNode = Path.Combine(
        AppContext.BaseDirectory,
        "node",
        OperatingSystem.IsWindows() ? "node.exe" : "node"
    );

    private readonly Lock _lock = new();
    private readonly ILogger _nodeLogger = loggers.CreateLogger("Fermata.Node");
    private readonly string _folder = PrivateFolderName();
    private string _node = options.Pool.NodePath ?? (File.Exists(ShippedNode) ? ShippedNode : "node");
    private int _launches;

    /// <exception cref="IOException">Node could not be run; the message says why.</exception>
    public NodeProcess Launch()
    {
        lock (_lock)
        {
            // Each time, in case something has cleaned the temporary folder.
            _ = OperatingSystem.IsWindows()
                ? Directory.CreateDirectory(_folder)
                : Directory.CreateDirectory(_folder, OwnerOnly);
            var socket = OperatingSystem.IsWindows()
                ? $"{NodeProcess.PipePrefix}fermata-{Guid.NewGuid():N}"
                : Path.Combine(_folder, $"{++_launches}.sock");
            return new(Start(socket), socket, _nodeLogger);
        }
    }

    public void Dispose()
    {
        if (Directory.Exists(_folder))
        {
            Directory.Delete(_folder, recursive: true);
        }
    }

    private static string PrivateFolderName()
    {
        // A socket's path holds about a hundred bytes.
        var parent = OperatingSystem.IsWindows() || Path.GetTempPath().Length < 60 ? Path.GetTempPath() : "/tmp";
        return Path.Combine(parent, $"fermata-{Path.GetRandomFileName()}");
    }

    private Process Start(string socket)
    {
        try
        {
            return Process.Start(StartInfo(socket))!;
        }
        catch (Win32Exception exception)
            when (exception.NativeErrorCode == PermissionDenied && _node == ShippedNode && !OperatingSystem.IsWindows())
        {
            // Deployment may drop the executable bit, in a folder that is read-only.
            var copy = Path.Combine(_folder, "node");
            File.Copy(ShippedNode, copy, overwrite: true);
            File.SetUnixFileMode(copy, OwnerOnly);
            _node = copy;
            return Start(socket);
        }
        catch (Win32Exception exception) when (IsForAnotherSystem(exception))
        {
            throw new IOException(
                $"The Node in {Path.GetDirectoryName(ShippedNode)} is for another system than this one, {RuntimeInformation.RuntimeIdentifier}. "
                    + $"Deploy the zip from `npm run package`, or the output of `dotnet publish --runtime {RuntimeInformation.RuntimeIdentifier}`.",
                exception
            );
        }
        catch (Win32Exception exception)
        {
            var reason = new Win32Exception(exception.NativeErrorCode).Message;
            throw new IOException(
                $"'{_node}' could not be run: {reason}. Set Fermata:Pool:NodePath to a Node 24 executable.",
                exception
            );
        }
    }

    /// <summary>Either it would not run, or the folder has only one of another name, and the PATH none.</summary>
    private bool IsForAnotherSystem(Win32Exception failure) =>
        options.Pool.NodePath is null
        && Directory.Exists(Path.GetDirectoryName(ShippedNode))
        && (failure.NativeErrorCode is NotExecutable or NotExecutableOnWindows || !File.Exists(ShippedNode));

    /// <summary>render-bundle/src/process/settings.ts reads the variables.</summary>
    private ProcessStartInfo StartInfo(string socket)
    {
        var limit = options.Pool.MemoryLimitMegabytes;
        string[] arguments =
        [
            "--enable-source-maps",
            // A process at the limit is recycled gently. The heap's own end, which is fatal, lies beyond it.
            $"--max-old-space-size={Math.Max(128, limit * 5 / 4)}",
            $"--max-semi-space-size={Math.Clamp(limit / 32, 4, 16)}",
            Path.Combine(bundle.Folder, bundle.Manifest.Entry),
        ];
        return new(_node, arguments)
        {
            WorkingDirectory = bundle.Folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment =
            {
                // React's development build puts stack traces into pages.
                ["NODE_ENV"] = bundle.Manifest.Development ? "development" : "production",
                ["FERMATA_SOCKET"] = socket,
                ["FERMATA_FOLDER"] = _folder,
                ["FERMATA_BUILD"] = bundle.Manifest.Build,
                ["FERMATA_BASE"] = options.PathBase,
                ["FERMATA_HOST"] = host.OwnPipeline ? "functions" : "aspnetcore",
                ["FERMATA_DEV"] = options.Pool.Development ?? Environment.GetEnvironmentVariable("FERMATA_DEV"),
                ["FERMATA_MAX_CALL_BYTES"] = options.MaxCallBytes.ToString(CultureInfo.InvariantCulture),
                ["FERMATA_MAX_TAG"] = $"{Limits.TagLength}",
                ["FERMATA_MAX_PATH"] = $"{Limits.PathLength}",
                ["FERMATA_CSP"] = options.Csp.Enabled.ToString(),
                ["FERMATA_RENDER_TIMEOUT_MS"] = options.RenderTimeout.TotalMilliseconds.ToString(
                    CultureInfo.InvariantCulture
                ),
                ["FERMATA_SHELL_CACHE_BYTES"] = ((long)options.ShellCacheMegabytes << 20).ToString(
                    CultureInfo.InvariantCulture
                ),
            },
        };
    }
}
