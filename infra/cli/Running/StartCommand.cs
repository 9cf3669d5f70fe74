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
        var (app, port) = (Commands.AppOption(), PortOption());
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
        var host = new Option<string?>("--host")
        {
            Description = "Default: func if it is on the PATH, else local.",
        }.AcceptOnlyFromAmong("func", "local");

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
                Ports.RequireFree(given.GetValue(port), given.GetValue(instances));
                var site = new LocalSite("", LocalSettings.Read(), given.GetValue(port))
                {
                    Instances = given.GetValue(instances),
                    Key = given.GetValue(enableAuth) ? RandomNumberGenerator.GetHexString(40, lowercase: true) : null,
                    UseCoreTools = UseCoreTools(given.GetValue(host), given.GetValue(enableAuth)),
                };
                await (
                    (given.GetValue(package), given.GetValue(app)) switch
                    {
                        (null, var folder) => RunAppAsync(site, Checkout.AppFolder(folder), stop),
                        (var zip, null) => RunPackageAsync(site, Path.GetFullPath(zip), stop),
                        _ => throw new CommandException(
                            "A package holds its own app: give --package or --app, not both."
                        ),
                    }
                );
            }
        );
        return command;
    }

    private static bool UseCoreTools(string? choice, bool enableAuth) =>
        (choice, ChildProcess.FindOnPath("func")) switch
        {
            ("func", null) => throw new CommandException(
                "func is not on the PATH. Install Azure Functions Core Tools, or leave out --host."
            ),
            ("func", _) => true,
            // Only the local host can be given a key to print.
            (null, not null) => !enableAuth,
            _ => false,
        };

    private static async Task RunAppAsync(LocalSite site, string app, CancellationToken stop)
    {
        site.Environment["Fermata__BundlePath"] = await Checkout.BuildBundleAsync(app, Console.WriteLine, stop);
        site.Environment.UseCheckoutNode();
        await (site with { Folder = await Checkout.BuildProjectAsync("worker", Console.WriteLine, stop) }).RunAsync(
            stop
        );
    }

    private static async Task RunPackageAsync(LocalSite site, string zip, CancellationToken stop)
    {
        var folder = Directory.CreateTempSubdirectory("fermata-package-").FullName;
        try
        {
            Console.WriteLine($"Unpacking {zip}…");
            await ZipFile.ExtractToDirectoryAsync(zip, folder, stop);
            if (!File.Exists(Path.Combine(folder, "worker.config.json")))
            {
                throw new InvalidDataException("It holds no function app.");
            }

            if (!OperatingSystem.IsLinux())
            {
                // The package's Node is for Linux.
                site.Environment.UseCheckoutNode();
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
