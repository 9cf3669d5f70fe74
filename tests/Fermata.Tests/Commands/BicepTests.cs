extern alias engine;

using System.Reflection;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Azure.Identity;
using engine::Fermata.Configuration;
using Fermata.AzureFunctions;
using Fermata.Cli;
using Fermata.Cli.LocalHost;
using Fermata.Shells;
using Fermata.Storage;
using Microsoft.Extensions.Configuration;

namespace Fermata.Tests.Commands;

[Collection(Lanes.Commands)]
public sealed class BicepTests(World world)
{
    [Theory]
    [InlineData("lint", "main.bicep")]
    [InlineData("lint", "main.bicepparam")]
    public async Task Linter_HasNothingToSay(string command, string file) =>
        Assert.Equal("", await BicepAsync(command, file));

    [Fact]
    public async Task Template_IsClosedToAllButTheSitesIdentity()
    {
        var storage = (await ResourcesAsync("Microsoft.Storage/storageAccounts")).Single()["properties"]!;
        Assert.Equal(
            (false, false, true, "TLS1_2"),
            (
                (bool)storage["allowSharedKeyAccess"]!,
                (bool)storage["allowBlobPublicAccess"]!,
                (bool)storage["supportsHttpsTrafficOnly"]!,
                (string?)storage["minimumTlsVersion"]
            )
        );

        var site = (await ResourcesAsync("Microsoft.Web/sites")).Single();
        Assert.Equal(
            ("UserAssigned", true, "1.2", "10.0"),
            (
                (string?)site["identity"]!["type"],
                (bool)site["properties"]!["httpsOnly"]!,
                Regex.Match(site["properties"]!["siteConfig"]!.ToString(), "'minTlsVersion', '(.*?)'").Groups[1].Value,
                (string?)site["properties"]!["functionAppConfig"]!["runtime"]!["version"]
            )
        );
        Assert.Equal("FC1", (string?)(await ResourcesAsync("Microsoft.Web/serverfarms")).Single()["sku"]!["name"]);

        var roles = await ResourcesAsync("Microsoft.Authorization/roleAssignments");
        Assert.Equal(2, roles.Count);
        Assert.Contains("storageTableDataContributor", roles.Single(role => role["copy"] is not null).ToString());
        Assert.All(roles, role => Assert.Matches("storageAccounts|components", (string?)role["scope"]));
        Assert.All(Descendants(await TemplateAsync()).Select(node => node["outputs"]).OfType<JsonNode>(), outputs =>
            Assert.DoesNotMatch("(?i)key|secret|ConnectionString", outputs.ToJsonString())
        );
    }

    [Fact]
    public async Task Modules_HaveNames_SoThatOlderBicepCompilesThem() =>
        Assert.All(await ResourcesAsync("Microsoft.Resources/deployments"), module =>
            Assert.Matches(@"^\[format\('\{0}-\w+', parameters\('name'\)\)]$", (string?)module["name"])
        );

    [Fact]
    public async Task LifecycleRule_ReachesOnlyShellsAndLeases()
    {
        var rules = (await ResourcesAsync("Microsoft.Storage/storageAccounts/managementPolicies")).Single()[
            "properties"
        ]!["policy"]!["rules"]!.AsArray();
        Assert.Contains(
            $"'Fermata__Storage__Container'), '{new FermataOptions().Storage.Container}')",
            (await TemplateAsync()).ToString().Replace("\\u0027", "'")
        );
        Assert.Equal(
            ((string[])[ShellStore.Folder, "leases"]).Select(folder =>
                $"[format('{{0}}/{folder}/', parameters('containerName'))]"
            ),
            rules.Single()!["definition"]!["filters"]!["prefixMatch"]!.AsArray().Select(prefix => (string?)prefix)
        );
    }

    [Fact]
    public async Task AppSettings_AreTheOnesTheAppReads()
    {
        var template = await TemplateAsync();
        var wanted = new Dictionary<string, string?>
        {
            ["AzureWebJobsStorage__blobServiceUri"] = "https://127.0.0.1/account",
            ["AzureWebJobsStorage__queueServiceUri"] = "https://127.0.0.1/account",
            ["AzureWebJobsStorage__tableServiceUri"] = "https://127.0.0.1/account",
            ["AzureWebJobsStorage__credential"] = "managedidentity",
            ["AzureWebJobsStorage__clientId"] = Guid.Empty.ToString(),
            [ApplicationInsights.AuthenticationSetting] = "",
            [FunctionsHost.YoungGeneration.Name] = "",
            ["FUNCTIONS_REQUEST_BODY_SIZE_LIMIT"] = "1",
            ["Fermata__MaxBodyBytes"] = "1",
            ["Fermata__FrontDoorId"] = "",
            ["Fermata__InstanceMegabytes"] = "512",
            ["Fermata__PublicOrigin"] = "https://www.example.com",
        };
        var expression = Descendants(template)
            .Select(node => node["settings"]?["value"])
            .OfType<JsonValue>()
            .Single()
            .ToString();
        Assert.Equal(
            wanted.Keys,
            Regex.Matches(expression, "'([A-Z][A-Za-z]+_[A-Za-z0-9_]+)'").Select(match => match.Groups[1].Value)
        );
        Assert.Contains($"'Fermata__MaxBodyBytes'), {new FermataOptions().MaxBodyBytes})", expression);
        Assert.Contains($"'{FunctionsHost.YoungGeneration.Name}', '{FunctionsHost.YoungGeneration.Value}'", expression);
        Assert.Contains("'AzureWebJobsStorage__credential', 'managedidentity'", expression);
        Assert.Contains($"'{ApplicationInsights.ConnectionSetting}'", template.ToString().Replace("\\u0027", "'"));

        // Nothing here asks for a token.
        var configuration = new ConfigurationBuilder()
            .AddInMemoryCollection(wanted.ToDictionary(pair => pair.Key.Replace("__", ":"), pair => pair.Value))
            .Build();
        var options = Settings.Read(configuration);
        Assert.Equal((1, "https://www.example.com"), (options.Pool.Size, options.PublicOrigin));
        Assert.Equal(
            "https://127.0.0.1/account/fermata",
            StorageConnection.Open(configuration.GetSection(options.Storage.Connection), options.Storage).Uri.ToString()
        );
        Assert.IsType<ManagedIdentityCredential>(
            StorageConnection.CredentialFor(configuration.GetSection("AzureWebJobsStorage"), _ => null)
        );
    }

    [Theory]
    [InlineData("Storage:accountName", "shop")]
    [InlineData("Storage:blobServiceUri", "https://shop.blob.core.windows.net")]
    [InlineData("Storage", "https://shop.blob.core.windows.net/")]
    [InlineData("Storage", "Endpoint=https://shop.blob.core.windows.net/;ContainerName=other")]
    public void ConnectionIsOnlyAnAddress_InAzureTheManagedIdentityIsChosen_AndElsewhereTheAzureCli(
        string name,
        string value
    )
    {
        var connection = new ConfigurationBuilder()
            .AddInMemoryCollection([new(name, value)])
            .Build()
            .GetSection("Storage");
        Assert.Equal(
            "https://shop.blob.core.windows.net/fermata",
            StorageConnection.Open(connection, new()).Uri.ToString()
        );
        Assert.IsType<AzureCliCredential>(StorageConnection.CredentialFor(connection, _ => null));
        Assert.IsType<ManagedIdentityCredential>(
            StorageConnection.CredentialFor(connection, variable =>
                variable == "IDENTITY_ENDPOINT" ? "http://127.0.0.1:1" : null
            )
        );
    }

    [Fact]
    public async Task AppSettings_AreSetApartFromTheApp_AndKeepThoseOfThePlatform()
    {
        Assert.DoesNotContain(
            "appSettings",
            Assert.Single(await ResourcesAsync("Microsoft.Web/sites"), site => site["existing"] is null).ToString()
        );
        var settings = Assert.Single(await ResourcesAsync("Microsoft.Web/sites/config"));
        Assert.Matches(@"toObject\(concat\(variables\('kept'\), items", settings["properties"]!.GetValue<string>());
        Assert.Contains("_AUTHENTICATION_SECRET", settings.Root.ToString());
        Assert.Contains("AzureWebJobsStorage__queueServiceUri", settings.Root.ToString());
    }

    private static IEnumerable<JsonObject> Descendants(JsonNode? node) =>
        node switch
        {
            JsonObject properties => properties.SelectMany(property => Descendants(property.Value)).Prepend(properties),
            JsonArray items => items.SelectMany(Descendants),
            _ => [],
        };

    /// <summary>Gives what it printed, warnings included.</summary>
    private static async Task<string> BicepAsync(params string[] arguments)
    {
        var folder = typeof(BicepTests)
            .Assembly.GetCustomAttributes<AssemblyMetadataAttribute>()
            .Single(data => data.Key == "BicepFolder")
            .Value!;
        var bicep = Directory
            .GetFiles(folder, OperatingSystem.IsWindows() ? "bicep.exe" : "bicep", SearchOption.AllDirectories)
            .Single();
        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(bicep, File.GetUnixFileMode(bicep) | UnixFileMode.UserExecute);
        }

        var output = new Lines();
        var exitCode = await ChildProcess.RunAsync(
            ChildProcess.StartInfo(
                bicep,
                [.. arguments, "--no-restore"],
                Path.Combine(Workspace.Root, "infra", "azure")
            ),
            output.Add,
            null,
            default
        );
        Assert.True(exitCode == 0, output.ToString());
        return output.ToString();
    }

    private Task<JsonNode> TemplateAsync() =>
        world.OnceAsync("template", async () => JsonNode.Parse(await BicepAsync("build", "main.bicep", "--stdout"))!);

    private async Task<List<JsonObject>> ResourcesAsync(string type) =>
        [
            .. Descendants(await TemplateAsync())
                .Where(node => node["type"] is JsonValue value && value.ToString() == type),
        ];
}
