using System.Reflection;

namespace Fermata.Cli;

/// <summary>Where a command runs, which is Fermata's checkout or a site that has installed it, and the build steps there.</summary>
internal static class Workspace
{
    private const string BuiltPrefix = "Built: ";

    private static readonly string? SiteFolder = Environment.GetEnvironmentVariable("FERMATA_SITE");
    private static readonly Lazy<SiteProject> Project = new(() => SiteProject.Installed(SiteFolder!));
    private static readonly Lazy<string> OwnNode = new(() =>
        StepAsync([Tools, "node", "--root", Root], Console.WriteLine, default).GetAwaiter().GetResult()
    );

    public static string Version { get; } =
        typeof(Workspace).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

    /// <summary>With the revision that tells this packing from any other, as infra/setup/pack.mjs has noted it.</summary>
    public static string PackageVersion =>
        field ??= JsonFile.Read(Path.Combine(AppContext.BaseDirectory, "..", "package.json"))[
            "packageVersion"
        ]!.ToString();

    /// <summary>Null in the checkout.</summary>
    public static SiteProject? Site => SiteFolder is null ? null : Project.Value;

    public static string Root => SiteFolder ?? FindAbove(AppContext.BaseDirectory, "Fermata.csproj");

    /// <summary>Builds, Azurite's data and the like. Safe to delete.</summary>
    public static string State => Path.Combine(Root, ".fermata");

    public static string DefaultApp => Site?.App ?? Path.Combine(Root, "render-bundle", "app");

    /// <summary>Node 24 for this system.</summary>
    public static string Node => OwnNode.Value;

    /// <summary>One of the programs of <c>npm run dev</c>.</summary>
    public static string DevScript(string name) =>
        Site is null
            ? Path.Combine(Root, "render-bundle", "src", "dev", $"{name}.ts")
            : NpmFile($"@fermata/react/dist/dev/{name}.js");

    private static string Tools => NpmFile("@fermata/react/tools/main.mjs");

    /// <summary>A workspace may have hoisted its packages into a folder further up.</summary>
    public static string NpmFile(string name)
    {
        var file = Path.Combine(["node_modules", .. name.Split('/')]);
        return Path.Combine(FindAbove(Root, file), file);
    }

    public static string AppFolder(string? option)
    {
        var app = Path.TrimEndingDirectorySeparator(Path.GetFullPath(option ?? DefaultApp));
        if (!Directory.Exists(app))
        {
            throw new CommandException($"The app folder {app} does not exist. Check --app.");
        }

        return app;
    }

    /// <summary>Gives the output folder. The names are those in infra/setup/steps.mjs; a site has one project for all of them.</summary>
    public static Task<string> BuildProjectAsync(string name, Action<string> output, CancellationToken cancellation) =>
        Site?.BuildAsync(Path.Combine(State, name), forAzure: name == "azure", output, cancellation)
        ?? StepAsync([Path.Combine(Root, "infra", "setup", "build.mjs"), name], output, cancellation);

    /// <summary>Gives the bundle's folder.</summary>
    public static Task<string> BuildBundleAsync(string app, Action<string> output, CancellationToken cancellation) =>
        BuildBundleAsync(app, Site?.IsFunctionApp != false, output, cancellation);

    public static Task<string> BuildBundleAsync(
        string app,
        bool isForFunctions,
        Action<string> output,
        CancellationToken cancellation
    ) =>
        StepAsync(
            [Tools, "bundle", "--root", Root, "--app", app, "--host", isForFunctions ? "functions" : "aspnetcore"],
            output,
            cancellation
        );

    /// <summary>Brings the app's fermata-dotnet.d.ts up to date with a project's output. The bundle is built from it.</summary>
    public static Task WriteTypesAsync(
        string built,
        string app,
        Action<string> output,
        CancellationToken cancellation
    ) => StepAsync([Tools, "types", "--root", Root, "--app", app, "--out", built], output, cancellation);

    /// <summary>Gives a folder with Node for Azure's system, and its licence.</summary>
    public static async Task<string> LinuxNodeAsync(Action<string> output, CancellationToken cancellation) =>
        Path.GetDirectoryName(
            await StepAsync([Tools, "node", "--root", Root, "--runtime", "linux-x64"], output, cancellation)
        )!;

    private static async Task<string> StepAsync(string[] script, Action<string> output, CancellationToken cancellation)
    {
        string? built = null;
        var errors = new List<string>();
        var start = ChildProcess.StartInfo(Environment.GetEnvironmentVariable("FERMATA_NODE") ?? "node", script);
        var version = Site is null ? "" : await Site.NodeVersionAsync();
        if (version.Length > 0)
        {
            start.Environment[SiteProject.NodeVersionProperty] = version;
        }

        var exitCode = await ChildProcess.RunAsync(start, Note, errors.Add, cancellation);
        if (exitCode != 0 || built is null)
        {
            throw new CommandException(string.Join('\n', errors));
        }

        errors.ForEach(output);
        return built;

        void Note(string line)
        {
            if (line.StartsWith(BuiltPrefix, StringComparison.Ordinal))
            {
                built = line[BuiltPrefix.Length..];
            }
            else
            {
                output(line);
            }
        }
    }

    private static string FindAbove(string start, string file) =>
        Folders.Upwards(start).FirstOrDefault(folder => File.Exists(Path.Combine(folder, file)))
        ?? throw new CommandException(
            $"{file} is missing in {start} and above it. Run `npm install` in the site's folder."
        );
}
