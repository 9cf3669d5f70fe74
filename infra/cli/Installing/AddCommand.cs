using System.CommandLine;

namespace Fermata.Cli.Installing;

/// <summary>Adds to a project what it lacks. Only vendor/fermata, the versions of packages and unchanged Bicep are ever replaced.</summary>
internal sealed class AddCommand(SiteProject project, string template)
{
    private const string ForFunctions = """
        In Program.cs, after ConfigureFunctionsWebApplication() and any telemetry, and before Build(), add:

            builder.AddFermata(site => { /* middleware and endpoints, as on a WebApplication */ });

        The builder must come from FunctionsApplication.CreateBuilder(args).
        """;

    private const string ForAspNetCore = """
        In Program.cs, add these two lines:

            builder.AddFermata();    // before builder.Build()
            app.MapFermata();        // before app.Run()

        To put a React component into a Razor view, add this line to _ViewImports.cshtml:

            @addTagHelper *, Fermata.AspNetCore

        Save the component as app/islands/Counter.tsx, and write <react-island name="Counter" /> in the view.
        `dotnet watch` shows your edits as you save. For F5, give a launch profile the variable "Fermata__HotReload": "true".
        """;

    private readonly List<string> _advice = [];

    public static Command Create()
    {
        var project = new Argument<string>("PROJECT")
        {
            Description = "A .csproj file, or its folder.",
            DefaultValueFactory = _ => ".",
        };
        var command = new Command("add", "Add Fermata to a project, or bring it up to this version.") { project };
        command.SetAction(
            async (given, stop) =>
            {
                var site = RequireSuitable(SiteProject.At(given.GetRequiredValue(project)));
                Console.WriteLine($"Adding Fermata {Workspace.Version} to {site.File}…");
                using var template = new Template();
                var host = site.IsFunctionApp ? Template.Functions : Template.AspNetCore;
                await template.CreateAsync(Path.GetFileNameWithoutExtension(site.File), host, stop);
                await new AddCommand(site, template.Folder).RunAsync(stop);
            }
        );
        return command;
    }

    internal static SiteProject RequireSuitable(SiteProject project)
    {
        if (!project.IsFunctionApp && !project.UsesSdk("Microsoft.NET.Sdk.Web"))
        {
            throw new CommandException(
                $"{project.File} is neither an ASP.NET Core app nor a function app with the isolated worker. Nothing was changed."
            );
        }

        if (project.DotnetVersion < 10)
        {
            throw new CommandException(
                $"{project.File} targets {project.Property("TargetFramework")}. Change its TargetFramework to net10.0, and run this again."
            );
        }

        if (project.DotnetVersion > 10 && project.RefersTo("Microsoft.Azure.Functions.Worker.Sdk"))
        {
            throw new CommandException(
                $"{project.File} targets .NET {project.DotnetVersion}, which Microsoft.Azure.Functions.Worker.Sdk refuses to build. "
                    + "Move the project to Azure.Functions.Sdk, or target net10.0. Nothing was changed."
            );
        }

        return project;
    }

    private async Task RunAsync(CancellationToken stop)
    {
        var folder = project.Folder;
        // First, because it may find the file broken while nothing has changed yet.
        NpmProject.Merge(Path.Combine(template, "package.json"), Path.Combine(folder, "package.json"), _advice.Add);
        ReplacePackages();
        AddApp();
        AddSupportingFiles();
        AdviseOnCode();

        try
        {
            await NuGetFeed.RegisterAsync(folder, NuGetFeed.HomeFor(folder), stop);
            await NuGetReference.AddAsync(project, _advice.Add, stop);
            await NpmProject.InstallAsync(folder, stop);
        }
        catch (CommandException exception)
        {
            throw new CommandException(
                string.Join("\n\n", [exception.Message, .. _advice, "Mend that, and run this command again."])
            );
        }

        Console.WriteLine(
            string.Join("\n\n", [$"The project has Fermata {Workspace.Version}.", .. _advice, "Then run `npm start`."])
        );
    }

    private void ReplacePackages()
    {
        var vendor = Directory.CreateDirectory(Path.Combine(project.Folder, NuGetFeed.Folder));
        foreach (var old in ((string[])["Fermata.*.nupkg", "fermata-*.tgz", "run.mjs"]).SelectMany(vendor.GetFiles))
        {
            old.Delete();
        }

        Folders.CopyNew(Path.Combine(template, NuGetFeed.Folder), vendor.FullName);
    }

    /// <summary>The first page is not at /, which the app most likely has a use for.</summary>
    private void AddApp()
    {
        if (
            Directory.Exists(Path.Combine(project.App, "pages"))
            || Directory.Exists(Path.Combine(project.App, "islands"))
        )
        {
            return;
        }

        var pages = Path.Combine(template, "app", "pages");
        var home = Path.Combine(pages, "index.tsx");
        File.WriteAllText(
            Path.Combine(pages, "hello.tsx"),
            File.ReadAllText(home).Replace("index.tsx", "hello.tsx", StringComparison.Ordinal)
        );
        File.Delete(home);
        Folders.CopyNew(Path.Combine(template, "app"), project.App);
        if (!File.Exists(Path.Combine(project.Folder, "Greeter.cs")))
        {
            File.Copy(Path.Combine(template, "Greeter.cs"), Path.Combine(project.Folder, "Greeter.cs"));
        }

        _advice.Add(
            $"Pages are in {Path.GetRelativePath(project.Folder, project.App)}/pages. The first is at /hello, and calls Greeter.cs."
        );
    }

    private void AddSupportingFiles()
    {
        CopyIfMissing("tsconfig.json");
        CopyIfMissing("local.settings.sample.json");
        CopyIfMissing(".gitignore");

        // It would make npm rewrite every entry of a lock file that is there.
        if (!File.Exists(Path.Combine(project.Folder, "package-lock.json")))
        {
            CopyIfMissing(".npmrc");
        }

        if (project.IsFunctionApp)
        {
            AzureFiles.Update(
                Path.Combine(template, "infra", "azure"),
                Path.Combine(project.Folder, "infra", "azure"),
                _advice.Add
            );
        }

        // Each ignores itself, so a .gitignore of the user's own stays as it is. A clone's first build does the same.
        foreach (var generated in (string[])[".fermata", "node_modules"])
        {
            var folder = Directory.CreateDirectory(Path.Combine(project.Folder, generated));
            File.WriteAllText(Path.Combine(folder.FullName, ".gitignore"), "*\n");
        }
    }

    private void CopyIfMissing(string name)
    {
        if (File.Exists(Path.Combine(template, name)) && !File.Exists(Path.Combine(project.Folder, name)))
        {
            File.Copy(Path.Combine(template, name), Path.Combine(project.Folder, name));
        }
    }

    private void AdviseOnCode()
    {
        var callsAddFermata = Directory
            .EnumerateFiles(project.Folder, "*.cs")
            .Any(file => File.ReadAllText(file).Contains("AddFermata", StringComparison.Ordinal));
        if (!callsAddFermata)
        {
            _advice.Add(project.IsFunctionApp ? ForFunctions : ForAspNetCore);
        }

        var hostFile = Path.Combine(project.Folder, "host.json");
        if (!project.IsFunctionApp || !File.Exists(hostFile))
        {
            return;
        }

        var host = JsonFile.Read(hostFile);
        if (host["telemetryMode"] is null)
        {
            _advice.Add(
                "Unless the app has telemetry of its own, set \"telemetryMode\": \"OpenTelemetry\" in host.json. Otherwise Application Insights gets each log entry twice."
            );
        }

        var prefix = host["extensions"]?["http"]?["routePrefix"]?.ToString() ?? "api";
        if (prefix.Length > 0)
        {
            _advice.Add(
                $$"""
                Pages cannot be served under the route prefix "{{prefix}}". In host.json, set:

                    "extensions": { "http": { "routePrefix": "" } }

                To keep the URLs of your own functions, start their routes with it: Route = "{{prefix}}/Name".
                """
            );
        }
    }
}
