using System.Text.Json.Nodes;

namespace Fermata.Cli.Running;

internal static class LocalSettings
{
    public const string Storage = "AzureWebJobsStorage";

    /// <summary>The app's variables as Core Tools would set them: the environment, then local.settings.json, then defaults.</summary>
    /// <param name="file">Default: the site's.</param>
    /// <param name="isShared">Whether several instances will run, which need storage on any host.</param>
    public static Dictionary<string, string?> Read(string? file = null, bool isShared = false)
    {
        var values = new Dictionary<string, string?>(StringComparer.OrdinalIgnoreCase)
        {
            ["FUNCTIONS_WORKER_RUNTIME"] = "dotnet-isolated",
            ["AZURE_FUNCTIONS_ENVIRONMENT"] = Environment.GetEnvironmentVariable("DOTNET_ENVIRONMENT")
                ?? Environment.GetEnvironmentVariable("ASPNETCORE_ENVIRONMENT")
                ?? "Development",
            ["FUNCTIONS_CORE_TOOLS_TELEMETRY_OPTOUT"] = "1",
            // Should an exporter be configured, its self-diagnostics would ask for cloud metadata.
            ["APPLICATIONINSIGHTS_STATSBEAT_DISABLED"] = "true",
        };

        file ??= Path.Combine(Workspace.Root, "local.settings.json");
        foreach (var (name, value) in File.Exists(file) ? ValuesIn(file) : [])
        {
            if (value is not (null or JsonValue))
            {
                throw new CommandException(
                    $"{file}: the setting {name} must be a plain value. Write nested names as Fermata__Pool__Size."
                );
            }

            values[name.Trim().Replace(":", "__", StringComparison.Ordinal)] = value?.ToString();
        }

        var inherited = Environment.GetEnvironmentVariables().Keys.Cast<string>().ToList();
        var namesStorage = values
            .Keys.Concat(inherited)
            .Any(name => name.StartsWith(Storage, StringComparison.OrdinalIgnoreCase));
        if (!namesStorage && !HasStorageInAppSettings() && (isShared || NeedsOrHasAzurite()))
        {
            values[Storage] = Azurite.DefaultConnection;
        }

        var overriding = inherited.Where(name =>
            values.ContainsKey(name) || name.Equals(Storage, StringComparison.OrdinalIgnoreCase)
        );
        foreach (var name in overriding)
        {
            values[name] = Environment.GetEnvironmentVariable(name);
        }

        return values;
    }

    /// <summary>Sets a variable, unless the user has.</summary>
    public static void Default(this Dictionary<string, string?> values, string name, string value) =>
        values.TryAdd(name, Environment.GetEnvironmentVariable(name) ?? value);

    public static void UseOwnNode(this Dictionary<string, string?> values) =>
        values.Default("Fermata__Pool__NodePath", Workspace.Node);

    /// <summary>An ASP.NET Core site runs as one instance without.</summary>
    private static bool NeedsOrHasAzurite() =>
        Workspace.Site is not { IsFunctionApp: false } site
        || Folders
            .Upwards(site.Folder)
            .Any(folder => Directory.Exists(Path.Combine(folder, "node_modules", "azurite")));

    /// <summary>A variable would override it.</summary>
    private static bool HasStorageInAppSettings() =>
        Workspace.Site is { IsFunctionApp: false } site
        && ((string[])["appsettings.json", "appsettings.Development.json"])
            .Select(name => Path.Combine(site.Folder, name))
            .Where(File.Exists)
            .Select(File.ReadAllText)
            .Any(text =>
                text.Contains(Storage, StringComparison.OrdinalIgnoreCase)
                && !text.Contains(Azurite.DefaultConnection, StringComparison.OrdinalIgnoreCase)
            );

    private static List<KeyValuePair<string, JsonNode?>> ValuesIn(string file)
    {
        var settings = JsonFile.Read(file);
        var stray = settings
            .FirstOrDefault(section => section.Key.StartsWith("Fermata", StringComparison.OrdinalIgnoreCase))
            .Key;
        if (stray is not null)
        {
            throw new CommandException(
                $$"""{{file}}: "{{stray}}" would be ignored there. Settings belong inside "Values", with __ between their parts: "Values": { "Fermata__Pool__Size": "2" }"""
            );
        }

        if ("true".Equals(settings["IsEncrypted"]?.ToString(), StringComparison.OrdinalIgnoreCase))
        {
            throw new CommandException($"{file} is encrypted. Run `func settings decrypt`.");
        }

        var values =
            settings["Values"] as JsonObject
            ?? throw new CommandException($"{file} has no \"Values\" object. See local.settings.sample.json.");
        var connections = (settings["ConnectionStrings"] as JsonObject ?? []).Select(entry =>
            KeyValuePair.Create(
                $"ConnectionStrings__{entry.Key}",
                entry.Value is JsonObject described ? described["ConnectionString"] : entry.Value
            )
        );
        return [.. values, .. connections];
    }
}
