using System.Collections.Concurrent;

namespace Fermata.Cli.Running;

/// <summary>The local stand-in for a storage account.</summary>
internal static class Azurite
{
    public const int DefaultPort = 10000;
    public const string DefaultConnection = "UseDevelopmentStorage=true";

    // Azurite's fixed, published development account.
    private const string AccountKey =
        "Eby8vdM02xNOcqFlqUwJPLlmEtlCDXJ1OUzFT50uSRZ6IFsuFq2UVErCz4I6tq/K1SZFPTOtr/KBHBeksoGMGw==";

    // Every ten minutes Azurite drops overwritten data. In memory that takes quadratic time, and it answers nothing
    // meanwhile: a minute for 5,000 blobs. It has no option for this, so the interval is set before it starts.
    private const string NeverCollect = """
        const main = process.argv[1];
        require(path.join(main, "../utils/constants.js")).DEFAULT_GC_INTERVAL_MS = 2 ** 31 - 1;
        require(main);
        """;

    private static string OwnCopy => Path.Combine(Workspace.State, "azurite-program");

    public static string ConnectionString(int port) =>
        $"DefaultEndpointsProtocol=http;AccountName=devstoreaccount1;AccountKey={AccountKey};BlobEndpoint=http://127.0.0.1:{port}/devstoreaccount1";

    /// <summary>Null when there is nothing to start: the app has other storage, or an Azurite is running already.</summary>
    public static async Task<ChildProcess?> StartIfNeededAsync(
        IReadOnlyDictionary<string, string?> environment,
        CancellationToken cancellation
    )
    {
        var connection = environment.GetValueOrDefault(LocalSettings.Storage)?.TrimEnd(';');
        if (!DefaultConnection.Equals(connection, StringComparison.OrdinalIgnoreCase))
        {
            return null;
        }

        if (Ports.IsFree(DefaultPort))
        {
            Console.WriteLine("Starting Azurite…");
            try
            {
                await InstallIfMissingAsync(cancellation);
                var folder = Path.Combine(Workspace.State, "azurite");
                var hasRoom = Ports.IsFree(DefaultPort + 1) && Ports.IsFree(DefaultPort + 2);
                return await StartAsync(DefaultPort, folder, withQueuesAndTables: hasRoom, cancellation);
            }
            catch (CommandException) when (!Ports.IsFree(DefaultPort))
            {
                // Another command has just started one.
            }
        }

        if (!await AnswersAsync(DefaultPort, cancellation))
        {
            throw new CommandException(
                $"Port {DefaultPort} is taken, and not by Azurite. Free it, or set {LocalSettings.Storage} to other storage."
            );
        }

        Console.WriteLine("Using the Azurite that is running.");
        return null;
    }

    /// <summary>With no folder, it keeps its data in memory.</summary>
    public static Task<ChildProcess> StartAsync(int port, string? folder, CancellationToken cancellation) =>
        StartAsync(port, folder, withQueuesAndTables: false, cancellation);

    /// <summary>Core Tools and queue triggers need the other two services, which take the next two ports.</summary>
    public static async Task<ChildProcess> StartAsync(
        int port,
        string? folder,
        bool withQueuesAndTables,
        CancellationToken cancellation
    )
    {
        string[] services = withQueuesAndTables ? ["blob", "queue", "table"] : ["blob"];
        string[] nodeOptions = folder is null ? ["--eval", NeverCollect, "--"] : [];
        string[] persistence = folder is null
            ? ["--inMemoryPersistence"]
            : ["--location", Directory.CreateDirectory(folder).FullName];
        string[] arguments =
        [
            .. nodeOptions,
            Path.Combine(Find()!, "dist", "src", withQueuesAndTables ? "azurite.js" : Path.Combine("blob", "main.js")),
            .. services.SelectMany(
                (name, index) => (string[])[$"--{name}Host", "127.0.0.1", $"--{name}Port", $"{port + index}"]
            ),
            "--silent",
            "--disableTelemetry",
            // For the Functions host under Core Tools, whose storage client may be newer than Azurite.
            "--skipApiVersionCheck",
            .. persistence,
        ];
        var listening = new TaskCompletionSource();
        var output = new ConcurrentQueue<string>();
        var azurite = new ChildProcess(ChildProcess.StartInfo(Workspace.Node, arguments), line =>
        {
            output.Enqueue(line);
            if (output.Count(said => said.Contains("successfully listen", StringComparison.Ordinal)) == services.Length)
            {
                listening.TrySetResult();
            }
        });

        await Task.WhenAny(listening.Task, azurite.OutputEnded, Task.Delay(Timeout.Infinite, cancellation));
        if (listening.Task.IsCompleted)
        {
            return azurite;
        }

        await azurite.DisposeAsync();
        cancellation.ThrowIfCancellationRequested();
        throw new CommandException(
            $"Azurite did not start. If its data is damaged, delete {folder}.\n{string.Join('\n', output)}"
        );
    }

    private static string? Find() =>
        Folders
            .Upwards(Workspace.Root)
            .Append(OwnCopy)
            .Select(folder => Path.Combine(folder, "node_modules", "azurite"))
            .FirstOrDefault(Directory.Exists);

    /// <summary>An ASP.NET Core site does not depend on it.</summary>
    private static async Task InstallIfMissingAsync(CancellationToken cancellation)
    {
        if (Find() is not null)
        {
            return;
        }

        var version = JsonFile.Read(Path.Combine(AppContext.BaseDirectory, "..", "package.json"))["azuriteVersion"];
        var part = Directory.CreateDirectory($"{OwnCopy}.part").FullName;
        Console.WriteLine($"Fetching azurite@{version}…");
        await ChildProcess.RequireAsync(
            "npm",
            ["install", $"azurite@{version}", "--prefix", part, "--ignore-scripts", "--no-audit", "--no-fund"],
            Workspace.Root,
            cancellation
        );
        Directory.Move(part, OwnCopy);
    }

    private static async Task<bool> AnswersAsync(int port, CancellationToken cancellation)
    {
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false })
        {
            Timeout = TimeSpan.FromSeconds(5),
        };
        try
        {
            using var response = await http.GetAsync(
                $"http://127.0.0.1:{port}/devstoreaccount1?comp=list",
                cancellation
            );
            return response.Headers.Server.ToString().Contains("Azurite", StringComparison.Ordinal);
        }
        catch (Exception exception)
            when (exception is HttpRequestException or TaskCanceledException && !cancellation.IsCancellationRequested)
        {
            return false;
        }
    }
}
