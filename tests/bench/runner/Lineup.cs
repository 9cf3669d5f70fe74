using System.Diagnostics;
using System.IO.Compression;
using Fermata.Cli;
using Fermata.Cli.Running;
using Fermata.Cli.Shipping;

namespace Fermata.Bench;

/// <summary>Builds the servers, and installs the peers, in a folder of their own.</summary>
internal sealed class Lineup(string storage, CancellationToken stop)
{
    private static readonly string Source = Path.Combine(Workspace.Root, "tests", "bench");
    private static readonly string Work = Path.Combine(Workspace.State, "bench-servers");
    private static readonly string Peers = Path.Combine(Work, "peers");

    private static readonly int ApiPort = Ports.AnyFree();

    private bool _hasBuiltPeers;

    public static string FermataPackage { get; } = Path.Combine(Work, "fermata.zip");

    public string Storage { get; } = storage;

    /// <summary>No Fermata setting is among these: it runs with its defaults.</summary>
    public Dictionary<string, string?> Environment { get; } =
        new()
        {
            ["AzureWebJobsStorage"] = storage,
            ["AZURE_FUNCTIONS_ENVIRONMENT"] = "Production",
            ["APPLICATIONINSIGHTS_CONNECTION_STRING"] = "",
            ["NEXT_TELEMETRY_DISABLED"] = "1",
            ["API"] = $"http://127.0.0.1:{ApiPort}",
            ["NODE_ENV"] = "production",
        };

    public async Task<Server> FermataAsync()
    {
        await PackageCommand.CreateAsync(
            Path.Combine(Source, "app"),
            FermataPackage,
            "bench-site",
            Console.WriteLine,
            stop
        );
        return Hosted("Fermata", FermataPackage) with { Calls = ["dotnet", "http"] };
    }

    public async Task<Server> KestrelAsync() =>
        await OnKestrelAsync("Fermata on Kestrel", "bench-kestrel") with
        {
            Calls = ["dotnet"],
            Port = ApiPort,
        };

    public Task<Server> ImageAsync() => OnKestrelAsync("Fermata on Kestrel, compiled with .NET", "bench-image");

    public async Task<Server> CeilingAsync()
    {
        var zip = Path.Combine(Work, "empty.zip");
        File.Delete(zip);
        await ZipFile.CreateFromDirectoryAsync(
            await Workspace.BuildProjectAsync("empty", Console.WriteLine, stop),
            zip,
            stop
        );
        return Hosted("An empty function", zip) with { OtherPath = "/" };
    }

    public async Task<Server[]> ViewsAsync()
    {
        await BuildPeersAsync();
        var program = Path.Combine(
            await Workspace.BuildProjectAsync("bench-views", Console.WriteLine, stop),
            "BenchViews.dll"
        );
        var bundle = await Workspace.BuildBundleAsync(Path.Combine(Source, "views", "app"), Console.WriteLine, stop);
        string[] fermata = ["--Fermata:BundlePath", bundle, "--Fermata:Pool:NodePath", Workspace.Node];
        string[] jering = ["--node", Workspace.Node, "--module", Path.Combine(Peers, "dist", "string.cjs")];
        return
        [
            new("Fermata's islands", port =>
                Start("dotnet", [program, "--urls", $"http://127.0.0.1:{port}", .. fermata])
            )
            {
                Folder = "islands",
            },
            new("Jering, renderToString", port =>
                Start("dotnet", [program, "--urls", $"http://127.0.0.1:{port}", .. jering])
            )
            {
                Folder = "jering",
            },
        ];
    }

    public async Task<Server> NextAsync()
    {
        await BuildPeersAsync();
        string[] next = ["node_modules/next/dist/bin/next", "start", "next", "--hostname", "127.0.0.1", "--port"];
        return OnEachCore("Next.js", next) with { Calls = ["http"] };
    }

    public async Task<Server[]> PeersAsync()
    {
        await BuildPeersAsync();
        var jering = Path.Combine(
            await Workspace.BuildProjectAsync("jering", Console.WriteLine, stop),
            "JeringPeer.dll"
        );

        return
        [
            await NextAsync(),
            OnEachCore("Node, renderToPipeableStream", "dist/stream.cjs"),
            new("ASP.NET Core, Jering, renderToString", port =>
                Start(
                    "dotnet",
                    jering,
                    "--urls",
                    $"http://127.0.0.1:{port}",
                    "--node",
                    Workspace.Node,
                    "--module",
                    Path.Combine(Peers, "dist", "string.cjs")
                )
            ),
        ];
    }

    public static string VersionOf(string package) =>
        JsonFile.Read(Path.Combine(Peers, "node_modules", package, "package.json"))["version"]!.ToString();

    private static void Copy(string from, string to)
    {
        foreach (var file in Directory.EnumerateFiles(from, "*", SearchOption.AllDirectories))
        {
            var target = Path.Combine(to, Path.GetRelativePath(from, file));
            Directory.CreateDirectory(Path.GetDirectoryName(target)!);
            File.Copy(file, target, overwrite: true);
        }
    }

    private async Task BuildPeersAsync()
    {
        if (_hasBuiltPeers)
        {
            return;
        }

        Console.WriteLine("Installing and building the peers…");
        Copy(Path.Combine(Source, "peers"), Peers);
        Copy(Path.Combine(Source, "page"), Path.Combine(Peers, "page"));
        await NpmAsync("install", "--no-save", "--ignore-scripts");
        await NpmAsync("run", "build");
        _hasBuiltPeers = true;
    }

    private async Task<Server> OnKestrelAsync(string name, string project)
    {
        var zip = Path.Combine(Work, $"{project}.zip");
        var folder = Path.Combine(Work, project);
        await PackageCommand.CreateAsync(Path.Combine(Source, "app"), zip, project, Console.WriteLine, stop);
        await ZipFile.ExtractToDirectoryAsync(zip, folder, overwriteFiles: true, stop);
        var program = Path.Combine(folder, "BenchKestrel.dll");
        return new(name, port =>
            Start("dotnet", program, "--urls", $"http://127.0.0.1:{port}", "--contentRoot", folder)
        );
    }

    private Server OnEachCore(string name, params string[] command) =>
        new(name, port => Start(Workspace.Node, ["cluster.js", .. command, $"{port}"]))
        {
            LaunchAlone = port => Start(Workspace.Node, [.. command, $"{port}"]),
        };

    private Server Hosted(string name, string zip) =>
        new(name, port =>
            Start(
                "dotnet",
                Path.Combine(AppContext.BaseDirectory, "Fermata.Cli.dll"),
                "start",
                "--package",
                zip,
                "--host",
                "local",
                "--port",
                $"{port}"
            )
        )
        {
            Hosted = true,
        };

    private ProcessStartInfo Start(string program, params string[] arguments) =>
        ChildProcess.StartInfo(program, arguments, Directory.CreateDirectory(Peers).FullName, Environment);

    private async Task NpmAsync(params string[] arguments)
    {
        List<string> output = [];
        List<string> errors = [];
        var exitCode = await ChildProcess.RunAsync(Start("npm", arguments), output.Add, errors.Add, stop);
        if (exitCode != 0)
        {
            throw new CommandException(
                $"npm {arguments[0]} failed in {Peers}:\n{string.Join('\n', output.Concat(errors))}"
            );
        }
    }
}
