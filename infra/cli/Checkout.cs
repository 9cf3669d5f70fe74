namespace Fermata.Cli;

/// <summary>Where things are in this checkout, and the build steps of infra/setup.</summary>
internal static class Checkout
{
    private const string BuiltPrefix = "Built: ";

    public static string Root { get; } = FindRoot(AppContext.BaseDirectory);

    /// <summary>Builds, Azurite's data and the like. Safe to delete.</summary>
    public static string State { get; } = Path.Combine(Root, ".fermata");

    public static string SampleApp { get; } = Path.Combine(Root, "render-bundle", "app");

    public static string Node { get; } =
        Path.Combine(Root, "node_modules", "node", "bin", OperatingSystem.IsWindows() ? "node.exe" : "node");

    public static string AppFolder(string? option)
    {
        var app = Path.TrimEndingDirectorySeparator(Path.GetFullPath(option ?? SampleApp));
        return Directory.Exists(app)
            ? app
            : throw new CommandException($"The app folder {app} does not exist. Check --app.");
    }

    /// <summary>Gives the output folder.</summary>
    public static Task<string> BuildProjectAsync(string name, Action<string> output, CancellationToken cancellation) =>
        BuildAsync("project", name, output, cancellation);

    /// <summary>Gives the bundle's folder.</summary>
    public static Task<string> BuildBundleAsync(string app, Action<string> output, CancellationToken cancellation) =>
        BuildAsync("bundle", app, output, cancellation);

    private static async Task<string> BuildAsync(
        string step,
        string subject,
        Action<string> output,
        CancellationToken cancellation
    )
    {
        string? built = null;
        var errors = new List<string>();
        var start = ChildProcess.StartInfo(Node, [Path.Combine(Root, "infra", "setup", "build.mjs"), step, subject]);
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

    private static string FindRoot(string folder) =>
        File.Exists(Path.Combine(folder, "Fermata.csproj"))
            ? folder
            : FindRoot(Path.GetDirectoryName(folder) ?? throw new CommandException("This is not a Fermata checkout."));
}
