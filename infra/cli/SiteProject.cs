using System.Xml;
using System.Xml.Linq;

namespace Fermata.Cli;

/// <summary>A user's .NET project, as far as its file tells.</summary>
internal sealed class SiteProject
{
    public const string NodeVersionProperty = "FermataNodeVersion";

    private readonly XDocument _xml;
    private Task<string>? _nodeVersion;

    private SiteProject(string file)
    {
        File = file;
        try
        {
            _xml = XDocument.Load(file);
        }
        catch (XmlException exception)
        {
            throw new CommandException($"{file} is not valid XML: {exception.Message}");
        }
    }

    public string File { get; }

    public string Folder => Path.GetDirectoryName(File)!;

    public string App => Path.GetFullPath(Property("FermataApp")?.Replace('\\', '/') ?? "app", Folder);

    public bool IsFunctionApp =>
        Reference("Microsoft.Azure.Functions.Worker.Sdk") is not null || UsesSdk("Azure.Functions.Sdk");

    /// <summary>The major version that it targets, if its own file says.</summary>
    public int? DotnetVersion =>
        Version.TryParse(
            Property("TargetFramework")?.Split('-')[0].Replace("net", "", StringComparison.Ordinal),
            out var version
        )
            ? version.Major
            : null;

    public string Package => IsFunctionApp ? "Fermata.AzureFunctions" : "Fermata.AspNetCore";

    /// <param name="path">A project file, or a folder that holds just one.</param>
    public static SiteProject At(string path)
    {
        path = Path.GetFullPath(path);
        var files = Directory.Exists(path) ? Directory.GetFiles(path, "*.csproj") : [path];
        if (files.Length > 1)
        {
            throw new CommandException($"{path} holds several projects. Keep one to a folder.");
        }

        if (
            files is not [var file]
            || !System.IO.File.Exists(file)
            || !file.EndsWith(".csproj", StringComparison.OrdinalIgnoreCase)
        )
        {
            throw new CommandException($"There is no C# project at {path}. Name a .csproj file or its folder.");
        }

        return new(file);
    }

    /// <summary>The site in a folder, if all its packages have the version of this command line.</summary>
    public static SiteProject Installed(string folder)
    {
        var site = At(folder);
        var reference = site.Reference(site.Package)
            ?? throw new CommandException($"{site.File} does not refer to {site.Package}. Run `fermata add` on it.");
        var react = JsonFile.Read(Workspace.NpmFile("@fermata/react/package.json"));
        RequireVersion(site.Package, reference.Attribute("Version")?.Value.Trim('[', ']'), Workspace.PackageVersion);
        RequireVersion("@fermata/react", react["version"]?.ToString().Split('+')[0], Workspace.Version);
        RequireVersion("@fermata/react", react["packageVersion"]?.ToString(), Workspace.PackageVersion);
        return site;
    }

    /// <summary>The site's choice of Node, or nothing. Asking MSBuild takes a second, so only a site that names it waits for that.</summary>
    public Task<string> NodeVersionAsync()
    {
        var files = Folders
            .Upwards(Folder)
            .Select(folder => Path.Combine(folder, "Directory.Build.props"))
            .Append(File);
        return _nodeVersion ??= files.Where(System.IO.File.Exists).Any(Names) ? AskAsync() : Task.FromResult("");

        static bool Names(string file) =>
            System.IO.File.ReadAllText(file).Contains(NodeVersionProperty, StringComparison.OrdinalIgnoreCase);

        Task<string> AskAsync() =>
            ChildProcess.RequireAsync(
                "dotnet",
                ["msbuild", File, $"-getProperty:{NodeVersionProperty}"],
                Folder,
                default
            );
    }

    public string? Property(string name) =>
        _xml.Descendants().LastOrDefault(element => element.Name.LocalName == name)?.Value.Trim();

    public bool UsesSdk(string name) =>
        _xml.Root!.Attribute("Sdk")?.Value.Split('/')[0].Equals(name, StringComparison.OrdinalIgnoreCase) == true;

    public bool RefersTo(string package) => Reference(package) is not null;

    public IEnumerable<string> SourceFolders() => WithReferenced().Select(project => project.Folder);

    /// <summary>Itself, and the projects that it refers to.</summary>
    public IEnumerable<SiteProject> WithReferenced() =>
        _xml.Descendants()
            .Where(element => element.Name.LocalName == "ProjectReference")
            .Select(reference =>
                Path.GetFullPath(reference.Attribute("Include")?.Value.Replace('\\', '/') ?? ".", Folder)
            )
            .Where(System.IO.File.Exists)
            .SelectMany(file => new SiteProject(file).WithReferenced())
            .Prepend(this)
            .DistinctBy(project => project.File);

    /// <summary>MSBuild decides what has changed, because the project may refer to others anywhere.</summary>
    public async Task<string> BuildAsync(string output, bool forAzure, Action<string> log, CancellationToken stop)
    {
        log($"Building {Path.GetFileName(File)}{(forAzure ? " for Linux" : "")}…");
        if (forAzure && Directory.Exists(output))
        {
            Directory.Delete(output, recursive: true);
        }

        string[] command = forAzure
            ? ["publish", "--runtime", "linux-x64", "--self-contained", "false", "-p:PublishReadyToRun=true"]
            : ["build"];
        await ChildProcess.RequireAsync(
            "dotnet",
            [
                .. command,
                File,
                "--configuration",
                "Release",
                "--output",
                output,
                "-p:BuildBundle=false",
                "--disable-build-servers",
            ],
            Folder,
            stop
        );
        return output;
    }

    /// <summary>A version that is kept elsewhere is checked by the build and at start-up.</summary>
    private static void RequireVersion(string package, string? version, string wanted)
    {
        if (version is [not '$', ..] && version != wanted)
        {
            throw new CommandException(
                $"{package} is {version}, but the command line is {wanted}. Run `fermata add` on this project, from the version that you want."
            );
        }
    }

    private XElement? Reference(string package) =>
        _xml.Descendants()
            .FirstOrDefault(element =>
                element.Name.LocalName == "PackageReference"
                && package.Equals(element.Attribute("Include")?.Value, StringComparison.OrdinalIgnoreCase)
            );
}
