using System.CommandLine;
using System.Text.RegularExpressions;

namespace Fermata.Cli.Installing;

internal static partial class NewCommand
{
    public static Command Create()
    {
        var folder = new Argument<string>("DIR") { Description = "A folder that is empty, or does not exist yet." };
        var host = new Option<string>("--host")
        {
            Description = "Azure Functions, or plain ASP.NET Core for App Service and containers.",
            DefaultValueFactory = _ => Template.Functions,
        }.AcceptOnlyFromAmong(Template.Functions, Template.AspNetCore);
        var command = new Command("new", "Make a new site.") { folder, host };
        command.SetAction(
            (given, stop) => RunAsync(given.GetRequiredValue(folder), given.GetRequiredValue(host), stop)
        );
        return command;
    }

    private static async Task RunAsync(string given, string host, CancellationToken stop)
    {
        var folder = Path.TrimEndingDirectorySeparator(Path.GetFullPath(given));
        var hasContents =
            Directory.Exists(folder)
            && Directory
                .EnumerateFileSystemEntries(folder)
                .Any(entry => Path.GetFileName(entry) is not (".git" or ".DS_Store"));
        if (File.Exists(folder) || hasContents)
        {
            throw new CommandException(
                $"{folder} is not empty, and nothing was changed. Name a new folder, or use `fermata add` for an existing project."
            );
        }

        Console.WriteLine($"Making a site in {folder}…");
        using var template = new Template();
        await template.CreateAsync(NameFor(folder), host, stop);
        // The template's knows nothing of this machine's source mapping.
        File.Delete(Path.Combine(template.Folder, "NuGet.config"));
        Folders.CopyNew(template.Folder, folder);
        if (host == Template.Functions)
        {
            // Core Tools does not start without it.
            File.Copy(Path.Combine(folder, "local.settings.sample.json"), Path.Combine(folder, "local.settings.json"));
        }

        await NuGetFeed.RegisterAsync(folder, folder, stop);
        await NpmProject.InstallAsync(folder, stop);
        var quoted = given.Contains(' ', StringComparison.Ordinal) ? $"\"{given}\"" : given;
        Console.WriteLine($"Done. Now run:\n\n  cd {quoted}\n  npm start");
    }

    /// <summary>"my shop" becomes MyShop, which will do for an assembly and a namespace.</summary>
    private static string NameFor(string folder)
    {
        var name = string.Concat(
            Word()
                .Matches(Path.GetFileName(folder))
                .Select(word => char.ToUpperInvariant(word.Value[0]) + word.Value[1..])
        );
        return name is "" or "Fermata" or "System" or "Microsoft" or "Azure" || char.IsDigit(name[0])
            ? $"My{name}Site"
            : name;
    }

    [GeneratedRegex(@"[\p{L}\p{Nd}]+")]
    private static partial Regex Word();
}
