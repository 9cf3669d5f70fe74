using System.CommandLine;
using System.Text.Json;
using System.Text.RegularExpressions;
using Fermata.Cli.Installing;

namespace Fermata.Cli.Shipping;

/// <summary>Every step states what should be, so it is safe to run again after a failure or for an update.</summary>
internal sealed partial class DeployCommand(
    string group,
    string location,
    bool dryRun,
    TimeSpan limit,
    CancellationToken stop
)
{
    private const int Attempts = 5;

    private static readonly TimeSpan LongestStart = TimeSpan.FromMinutes(5);

    private readonly AzureCli _az = new(dryRun, limit, stop);
    private int _step;

    public static Command Create()
    {
        var app = Commands.AppOption();
        var group = new Option<string>("--resource-group")
        {
            Description = "Created if it does not exist.",
            HelpName = "NAME",
            Required = true,
        };
        var location = new Option<string>("--location")
        {
            Description = "A region with Flex Consumption, such as westeurope.",
            HelpName = "REGION",
            Required = true,
        };
        var parameters = new Option<FileInfo>("--parameters")
        {
            Description = "Default: infra/azure/main.bicepparam.",
            HelpName = "FILE.bicepparam",
        }.AcceptExistingOnly();
        var dryRun = new Option<bool>("--dry-run") { Description = "Show the steps, and change nothing." };
        var timeout = Commands.Number("--timeout", "The minutes that one az command may take.", 20, 1, 600);
        var command = new Command("deploy", "Deploy to Azure.") { group, location, app, parameters, timeout, dryRun };
        command.SetAction(
            (given, stop) =>
                new DeployCommand(
                    given.GetRequiredValue(group),
                    given.GetRequiredValue(location),
                    given.GetValue(dryRun),
                    TimeSpan.FromMinutes(given.GetValue(timeout)),
                    stop
                ).RunAsync(
                    Workspace.AppFolder(given.GetValue(app)),
                    given.GetValue(parameters)?.FullName
                        ?? Path.Combine(Workspace.Root, "infra", "azure", "main.bicepparam")
                )
        );
        return command;
    }

    private async Task RunAsync(string app, string parameters)
    {
        if (Workspace.Site is { IsFunctionApp: false })
        {
            throw new CommandException(
                "This command deploys function apps. For App Service, run `npm run package`, and upload the zip with `az webapp deploy`. For a container, use the Dockerfile."
            );
        }

        Step("Check the settings, the Azure CLI and the sign-in");
        var onlyFrontDoor = ParameterFile.Check(parameters);
        AzureFiles.RequireRuntime(Path.GetDirectoryName(parameters)!, Workspace.Site?.DotnetVersion);
        await _az.RequireSignedInAsync(onlyFrontDoor);
        if (AzureFiles.AreOutdated(Path.GetDirectoryName(parameters)!))
        {
            Indented($"Warning: {AzureFiles.Advice}");
        }

        Step($"Package {app}");
        var zip = Path.Combine(Workspace.State, PackageCommand.DefaultFile);
        var build = dryRun ? "" : await PackageCommand.CreateAsync(app, zip, PackageCommand.ForAzure, Indented, stop);

        Step("Create or update the resources");
        var (name, url) = await ProvisionAsync(parameters);

        Step("Upload the package");
        string[] site = ["--resource-group", group, "--name", name];
        await PatientlyAsync(() =>
            _az.RunAsync(["functionapp", "deployment", "source", "config-zip", .. site, "--src", zip])
        );
        var key = await PatientlyAsync(() => FunctionKeyAsync(site));

        using var http = new HttpClient
        {
            Timeout = TimeSpan.FromSeconds(230),
            DefaultRequestHeaders = { { "x-functions-key", key } },
        };
        if (!dryRun && await SiteChecks.NeedsSignInAsync(new(url), stop))
        {
            Indented(SiteChecks.BehindSignIn);
            Console.WriteLine($"Deployed, but not checked: {url}");
            return;
        }

        await StepAsync("Wait for the new build to be ready", () => AwaitBuildAsync(http, url, build));
        await StepAsync("Prerender the known paths", () => PrerenderAsync(http, url));
        await StepAsync("Check the site from outside", () => CheckCommand.RunAsync(new(url), Indented, stop));
        Console.WriteLine(dryRun ? "This was a dry run: nothing was changed." : $"Deployed: {url}");
    }

    // Roles that do not work yet, a host that is starting, a deployment under way, and a busy or restarted service.
    [GeneratedRegex(
        @"AuthorizationPermissionMismatch|InaccessibleStorage|not authorized to perform this operation|host runtime|host key|Operation returned an invalid status|partially successful|appears to be unhealthy|ongoing deployment|(status code|status|code)\W+(403|409|429|50[0234])\b|Connection (aborted|reset)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex CanHeal();

    private static void Indented(string line) => Console.WriteLine($"  {line}");

    private void Step(string title) => Console.WriteLine($"{++_step}. {title}");

    private Task StepAsync(string title, Func<Task> step)
    {
        Step(title);
        return dryRun ? Task.CompletedTask : step();
    }

    private async Task<(string Name, string Url)> ProvisionAsync(string parameters)
    {
        // A group may lie in another region than its resources, and creating it again there would fail.
        if (await _az.RunAsync(["group", "exists", "--name", group]) != "true")
        {
            await _az.RunAsync(["group", "create", "--name", group, "--location", location]);
        }

        var outputs = await _az.RunAsync(
            [
                "deployment",
                "group",
                "create",
                "--resource-group",
                group,
                "--name",
                "fermata",
                "--parameters",
                parameters,
                "--parameters",
                $"location={location}",
            ],
            "[properties.outputs.appName.value, properties.outputs.url.value]",
            "<app> <url>"
        );
        var words = outputs.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        if (words is not [var name, var url])
        {
            throw new CommandException($"The deployment did not give the outputs appName and url: {outputs}");
        }

        return (name, url);
    }

    private async Task<string> FunctionKeyAsync(string[] site)
    {
        var key = await _az.RunAsync(["functionapp", "keys", "list", .. site], "functionKeys.default", "<key>");
        if (key.Length == 0)
        {
            throw new CommandException("The host runtime has made no function key yet.");
        }

        return key;
    }

    /// <summary>A new identity's roles take some minutes to work, and a new host to make its keys.</summary>
    private async Task<string> PatientlyAsync(Func<Task<string>> command)
    {
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                return await command();
            }
            catch (CommandException exception) when (attempt < Attempts && CanHeal().IsMatch(exception.Message))
            {
                var pause = TimeSpan.FromSeconds(Math.Pow(3, attempt));
                Indented($"{exception.Message}\n  This often passes. Trying again in {pause.TotalSeconds} s…");
                await Task.Delay(pause, stop);
            }
        }
    }

    private async Task AwaitBuildAsync(HttpClient http, string url, string build)
    {
        var last = "";
        var giveUp = DateTime.UtcNow + LongestStart;
        while (DateTime.UtcNow < giveUp)
        {
            try
            {
                var status = JsonElement.Parse(await http.GetStringAsync($"{url}/_fermata/status", stop));
                var pool = status.GetProperty("pool");
                var running = status.GetProperty("build").ToString();
                if (
                    running == build
                    && pool.GetProperty("processes")
                        .EnumerateArray()
                        .Any(process => process.GetProperty("state").ValueEquals("ready"))
                )
                {
                    Indented($"Build {build} is ready.");
                    return;
                }

                last =
                    running == build
                        ? $"Node is not ready. {pool.GetProperty("failure")}"
                        : $"Build {running} still answers.";
            }
            catch (Exception exception)
                when (exception is HttpRequestException or JsonException or TaskCanceledException
                    && !stop.IsCancellationRequested
                )
            {
                last = exception.Message;
            }

            await Task.Delay(TimeSpan.FromSeconds(3), stop);
        }

        throw new CommandException(
            $"{url} was not ready after {LongestStart.TotalMinutes} minutes: {last} See \"When it fails\" in docs/deployment.md."
        );
    }

    /// <summary>A path that is missed here is prerendered on its first visit, so only the check decides whether the deployment is good.</summary>
    private async Task PrerenderAsync(HttpClient http, string url)
    {
        try
        {
            using var request = new HttpRequestMessage(HttpMethod.Post, $"{url}/_fermata/prerender");
            using var response = await http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, stop);
            using var lines = new StreamReader(
                await response.EnsureSuccessStatusCode().Content.ReadAsStreamAsync(stop)
            );
            while (await lines.ReadLineAsync(stop) is { } line)
            {
                Indented(line);
            }
        }
        catch (Exception exception) when (exception is HttpRequestException or IOException)
        {
            Indented($"Prerendering stopped early: {exception.Message}");
        }
    }
}
