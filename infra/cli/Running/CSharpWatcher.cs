namespace Fermata.Cli.Running;

/// <summary>Builds the C# again after each edit, for <c>npm run dev</c>. The site runs from a copy, so a failed build leaves it running.</summary>
internal sealed class CSharpWatcher(Host host, string app, string state)
{
    // render-bundle/src/dev/server.ts shows it in the browser.
    private readonly string _errors = Path.Combine(state, "compiler-errors.txt");
    private string _seen = "";
    private int _builds;

    public bool HasRebuilt => _builds > 1;

    /// <summary>Gives the folder to run.</summary>
    public async Task<string> BuildAsync(CancellationToken stop)
    {
        _seen = Signature();
        var built = await host.BuildAsync(stop);
        var copy = Path.Combine(state, $"app-{_builds++ % 2}");
        if (Directory.Exists(copy))
        {
            Directory.Delete(copy, recursive: true);
        }

        Folders.CopyNew(built, copy);
        return copy;
    }

    /// <summary>To be called while no instance runs, so that no page meets the new types with the old C#.</summary>
    public async Task AdoptAsync(string folder, CancellationToken stop)
    {
        try
        {
            await Workspace.WriteTypesAsync(folder, app, Console.WriteLine, stop);
            File.Delete(_errors);
        }
        catch (CommandException failure)
        {
            await ShowAsync(failure, stop);
        }
    }

    /// <summary>Completes after the next edit that compiles.</summary>
    public async Task<string> NextBuildAsync(CancellationToken stop)
    {
        while (true)
        {
            // Polled, because a watcher on the site's folder would have to cover all of node_modules.
            await Task.Delay(300, stop);
            try
            {
                if (Signature() != _seen)
                {
                    return await BuildAsync(stop);
                }
            }
            catch (CommandException failure)
            {
                await ShowAsync(failure, stop);
            }
            catch (IOException)
            {
                // An editor is replacing a file at this moment.
            }
        }
    }

    private async Task ShowAsync(CommandException failure, CancellationToken stop)
    {
        var errors = failure
            .Message.Split('\n')
            .Where(line => line.Contains("error", StringComparison.Ordinal))
            .DefaultIfEmpty(failure.Message);
        var text = string.Join('\n', errors.Select(line => line.Split(" [")[0].Trim()).Distinct());
        await Console.Error.WriteLineAsync(text);
        await File.WriteAllTextAsync(_errors, text, stop);
    }

    private static string Signature() =>
        string.Join(
            '\n',
            (Workspace.Site?.SourceFolders() ?? [Path.Combine(Workspace.Root, "functions")])
                .Distinct()
                .SelectMany(SourcesIn)
                .Order()
        );

    private static IEnumerable<string> SourcesIn(string folder) =>
        new DirectoryInfo(folder)
            .EnumerateFileSystemInfos()
            .SelectMany(entry =>
                entry switch
                {
                    DirectoryInfo { Name: not ("node_modules" or "bin" or "obj" or ['.', ..]), LinkTarget: null } =>
                        SourcesIn(entry.FullName),
                    FileInfo
                    {
                        Extension: ".cs" or ".csproj" or ".cshtml" or ".razor" or ".resx" or ".props" or ".targets"
                    } => [$"{entry.FullName} {entry.LastWriteTimeUtc.Ticks}"],
                    _ => [],
                }
            );
}
