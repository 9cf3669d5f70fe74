using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;

namespace Fermata.Cli.Installing;

/// <summary>Brings a site's copy of the Bicep up to date, unless its team has changed it.</summary>
internal static class AzureFiles
{
    public const string Advice =
        "infra/azure is from Fermata 0.2.0 or earlier: deploying it deletes the secret of App Service authentication. "
        + "Move the folder away, run `fermata add`, and make your changes again.";

    // The start of each file's SHA-256, as 0.2.0 had it.
    private static readonly Dictionary<string, string> Earlier = new()
    {
        ["main.bicep"] = "18f2312dcc3fdb9d",
        ["monitoring.bicep"] = "a399b045036067bd",
        ["site.bicep"] = "a8e9a1495e9ed15f",
        ["storage.bicep"] = "eaf748086dfb3c1f",
    };

    /// <summary>Whether it still sets the app settings in a way that replaces the platform's own.</summary>
    public static bool AreOutdated(string folder) =>
        File.Exists(Path.Combine(folder, "site.bicep"))
        && File.ReadAllText(Path.Combine(folder, "site.bicep"))
            .Contains("appSettings: concat(", StringComparison.Ordinal);

    /// <exception cref="CommandException">The Bicep asks Azure for another .NET than the app needs.</exception>
    public static void RequireRuntime(string folder, int? dotnetVersion)
    {
        var file = Path.Combine(folder, "site.bicep");
        var asked = Regex.Match(
            File.Exists(file) ? File.ReadAllText(file) : "",
            @"'dotnet-isolated',\s*version: '(\d+)\.0'"
        );
        if (asked.Success && dotnetVersion is not null && asked.Groups[1].Value != $"{dotnetVersion}")
        {
            throw new CommandException(
                $"The app targets .NET {dotnetVersion}, but {file} asks for version '{asked.Groups[1]}.0'. Change that to '{dotnetVersion}.0', "
                    + "if `az functionapp list-flexconsumption-runtimes` lists it for your region."
            );
        }
    }

    public static void Update(string template, string folder, Action<string> advise)
    {
        if (!Directory.Exists(folder))
        {
            Folders.CopyNew(template, folder);
            return;
        }

        if (Earlier.All(file => HashOf(Path.Combine(folder, file.Key)) == file.Value))
        {
            foreach (var name in Earlier.Keys)
            {
                File.Delete(Path.Combine(folder, name));
            }

            Folders.CopyNew(template, folder);
        }

        if (AreOutdated(folder))
        {
            advise(Advice);
        }
    }

    private static string? HashOf(string file) =>
        File.Exists(file)
            ? Convert.ToHexStringLower(
                SHA256.HashData(Encoding.UTF8.GetBytes(File.ReadAllText(file).ReplaceLineEndings("\n")))
            )[..16]
            : null;
}
