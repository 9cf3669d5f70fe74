using System.CommandLine;
using System.IO.Compression;

namespace Fermata.Cli.Shipping;

internal static class PackageCommand
{
    public const string DefaultFile = "fermata.zip";
    public const string ForAzure = "azure";

    public static Command Create()
    {
        var app = Commands.AppOption();
        var output = new Option<string>("--out")
        {
            Description = "The file to write.",
            HelpName = "FILE.zip",
            DefaultValueFactory = _ => DefaultFile,
        };
        var command = new Command("package", "Make the deployment package.") { app, output };
        command.SetAction(
            (given, stop) =>
                CreateAsync(
                    Workspace.AppFolder(given.GetValue(app)),
                    Path.GetFullPath(given.GetRequiredValue(output)),
                    ForAzure,
                    Console.WriteLine,
                    stop
                )
        );
        return command;
    }

    /// <summary>Gives the build id.</summary>
    public static async Task<string> CreateAsync(
        string app,
        string zip,
        string project,
        Action<string> output,
        CancellationToken stop
    )
    {
        if (Directory.Exists(zip))
        {
            throw new CommandException($"{zip} is a folder. Give --out the name of a file, such as {DefaultFile}.");
        }

        var worker = await Workspace.BuildProjectAsync(project, output, stop);
        await Workspace.WriteTypesAsync(worker, app, output, stop);
        var bundle = await Workspace.BuildBundleAsync(app, output, stop);
        var node = await Workspace.LinuxNodeAsync(output, stop);

        // Under another name until it is whole, so that a failure leaves the last package as it was.
        var unfinished = $"{zip}.part";
        Directory.CreateDirectory(Path.GetDirectoryName(zip)!);
        try
        {
            await using (var archive = new ZipArchive(File.Create(unfinished), ZipArchiveMode.Create))
            {
                await AddAsync(archive, worker, "", stop);
                await AddAsync(archive, bundle, "bundle/", stop);
                await AddAsync(archive, node, "node/", stop);
            }

            File.Move(unfinished, zip, overwrite: true);
        }
        finally
        {
            File.Delete(unfinished);
        }

        output($"Package: {zip} ({new FileInfo(zip).Length / 1e6:0.0} MB)");
        var manifest = JsonFile.Read(Path.Combine(bundle, "manifest.json"));
        if ((bool?)manifest["hasKeyFromSource"] == true)
        {
            output(
                "Warning: what inline actions close over is encrypted with a key that is made from the source. "
                    + "If others can read that source, set FERMATA_ACTION_SECRET to a secret and package again."
            );
        }

        var id = manifest["build"]!.ToString();
        return (bool)manifest["callsDotnet"]! ? Bundles.BuildId.WithAssemblies(id, worker) : id;
    }

    private static async Task AddAsync(ZipArchive archive, string folder, string prefix, CancellationToken stop)
    {
        var files = Directory.EnumerateFiles(folder, "*", SearchOption.AllDirectories).Order(StringComparer.Ordinal);
        foreach (var file in files)
        {
            var name = prefix + Path.GetRelativePath(folder, file).Replace('\\', '/');
            var entry = await archive.CreateEntryFromFileAsync(file, name, stop);
            // Stated outright, because Windows has no such bits to copy.
            entry.ExternalAttributes = Convert.ToInt32(name == "node/node" ? "100755" : "100644", 8) << 16;
        }
    }
}
