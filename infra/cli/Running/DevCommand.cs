using System.CommandLine;
using System.Text.Json;

namespace Fermata.Cli.Running;

/// <summary>Vite renders in the pool's place. It takes the visitor's port, and passes all but its own requests to the host.</summary>
internal static class DevCommand
{
    public static Command Create()
    {
        var app = Commands.AppOption();
        var port = StartCommand.PortOption();
        var host = Hosts.Option();
        var command = new Command("dev", "Run the site with hot reload.") { app, port, host };
        command.SetAction(
            (given, stop) =>
                RunAsync(
                    Workspace.AppFolder(given.GetValue(app)),
                    given.GetValue(port),
                    Hosts.Choose(given.GetValue(host), preferCoreTools: false),
                    stop
                )
        );
        return command;
    }

    private static async Task RunAsync(string app, int port, Host host, CancellationToken stop)
    {
        Ports.RequireFree(port, 1);
        var bundle = Directory.CreateDirectory(Path.Combine(Workspace.State, "dev", $"{port}")).FullName;
        var watcher = new CSharpWatcher(host, app, bundle);
        var worker = await watcher.BuildAsync(stop);
        await watcher.AdoptAsync(worker, stop);
        await File.WriteAllTextAsync(Path.Combine(bundle, "manifest.json"), FirstManifest(), stop);

        var hostPort = Ports.AnyFree();
        var environment = LocalSettings.Read();
        environment.UseOwnNode();
        environment["Fermata__BundlePath"] = bundle;
        environment["Fermata__Pool__Size"] = "1";
        // Vite is large, and may be busy or stand at a breakpoint.
        environment["Fermata__Pool__MemoryLimitMegabytes"] = "4096";
        environment["Fermata__Pool__HangTimeout"] = environment["Fermata__Pool__StartTimeout"] = "00:10:00";
        environment.Default("Fermata__RenderTimeout", "00:01:00");
        await using var vite = new KeptVite(app, bundle, port, hostPort);
        environment["FERMATA_DEV"] = vite.Settings;
        await new LocalSite(worker, environment, hostPort)
        {
            FrontPort = port,
            Host = host,
            Watcher = watcher,
            ContentRoot = Workspace.Site?.Folder,
        }.RunAsync(stop);
    }

    /// <summary>Just enough for the worker to start Vite, which then keeps the manifest up to date.</summary>
    private static string FirstManifest() =>
        JsonSerializer.Serialize(
            new
            {
                version = Workspace.Version,
                build = "development",
                entry = Workspace.DevScript("relay"),
                development = true,
                routes = new[] { new { route = "not-found" } },
                assets = Array.Empty<object>(),
                fragments = Array.Empty<string>(),
                crawlers = "",
            }
        );
}
