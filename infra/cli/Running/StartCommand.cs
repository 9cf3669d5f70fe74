using System.CommandLine;
using System.IO.Compression;
using System.Security.Cryptography;

namespace Fermata.Cli.Running;

internal static class StartCommand
{
    public static Option<int> PortOption() =>
        Commands.Number("--port", "The port of the first instance.", 7071, 1, 65_500);

    public static Command Create()
    {
        var app = Commands.AppOption();
        var port = PortOption();
        var instances = Commands.Number(
            "--instances",
            "How many instances, on ports N, N+1, …, sharing one storage account.",
            1,
            1,
            16
        );
        var package = new Option<string?>("--package")
        {
            Description = "Run a deployment package as it is.",
            HelpName = "FILE.zip",
        };
        var enableAuth = new Option<bool>("--enableAuth")
        {
            Description = "Check function keys, as Azure does, and print the key.",
        };
        var host = Hosts.Option();

        var command = new Command("start", "Build what is missing, and run the site.")
        {
            app,
            port,
            instances,
            package,
            enableAuth,
            host,
        };
        command.SetAction(
            async (given, stop) =>
            {
                if (given.GetValue(enableAuth) && Workspace.Site is { IsFunctionApp: false })
                {
                    throw new CommandException(
                        "--enableAuth is for function keys. This app decides in Program.cs who may call its routes."
                    );
                }

                Ports.RequireFree(given.GetValue(port), given.GetValue(instances));
                var site = new LocalSite(
                    "",
                    LocalSettings.Read(isShared: given.GetValue(instances) > 1),
                    given.GetValue(port)
                )
                {
                    Instances = given.GetValue(instances),
                    Key = given.GetValue(enableAuth) ? RandomNumberGenerator.GetHexString(40, lowercase: true) : null,
                    // Core Tools cannot be given a key to print.
                    Host = Hosts.Choose(given.GetValue(host), preferCoreTools: !given.GetValue(enableAuth)),
                };
                var zip = given.GetValue(package);
                var folder = given.GetValue(app);
                if (zip is null)
                {
                    await RunAppAsync(site, Workspace.AppFolder(folder), stop);
                    return;
                }

                if (folder is not null)
                {
                    throw new CommandException("A package holds its own app: give --package or --app, not both.");
                }

                await RunPackageAsync(site, Path.GetFullPath(zip), stop);
            }
        );
        return command;
    }

    private static async Task RunAppAsync(LocalSite site, string app, CancellationToken stop)
    {
        var built = await site.Host.BuildAsync(stop);
        await Workspace.WriteTypesAsync(built, app, Console.WriteLine, stop);
        site.Environment["Fermata__BundlePath"] = await Workspace.BuildBundleAsync(
            app,
            site.Host != Host.AspNetCore,
            Console.WriteLine,
            stop
        );
        site.Environment.UseOwnNode();
        await (site with { Folder = built, ContentRoot = Workspace.Site?.Folder }).RunAsync(stop);
    }

    private static async Task RunPackageAsync(LocalSite site, string zip, CancellationToken stop)
    {
        var folder = Directory.CreateTempSubdirectory("fermata-package-").FullName;
        try
        {
            Console.WriteLine($"Unpacking {zip}…");
            await ZipFile.ExtractToDirectoryAsync(zip, folder, stop);
            var holdsApp =
                site.Host == Host.AspNetCore
                    ? KestrelApp.ProgramIn(folder) is not null
                    : File.Exists(Path.Combine(folder, "worker.config.json"));
            if (!holdsApp)
            {
                throw new InvalidDataException(
                    $"It holds no {(site.Host == Host.AspNetCore ? "ASP.NET Core" : "function")} app."
                );
            }

            if (!OperatingSystem.IsLinux())
            {
                // The package's Node is for Linux.
                site.Environment.UseOwnNode();
            }

            await (site with { Folder = folder }).RunAsync(stop);
        }
        catch (Exception exception)
            when (exception is InvalidDataException or FileNotFoundException or DirectoryNotFoundException)
        {
            throw new CommandException($"{zip} is not a package. {exception.Message} Make one with `npm run package`.");
        }
        finally
        {
            Directory.Delete(folder, recursive: true);
        }
    }
}
