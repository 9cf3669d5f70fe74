using System.Text.RegularExpressions;
using Fermata.Cli;

namespace Fermata.Tests.Installing;

/// <summary>The manual's examples that are whole files: their first line is a comment with their path, and maybe their host.</summary>
internal sealed class Examples(string host)
{
    private const string Props = """{ id: 1, start: 3, first: [], time: new Date(0) }""";

    private readonly Dictionary<string, string> _files = Directory
        .GetFiles(Path.Combine(Workspace.Root, "docs"), "*.md")
        .SelectMany(page =>
            Regex.Matches(File.ReadAllText(page), @"(?s)```\w+\n(// (\S+\.(?:cs|tsx?))(, [^\n]+)?\n.*?)```")
        )
        .Where(found =>
            found.Groups[3].Value is "" || found.Groups[3].Value.Contains("function app") == (host == "functions")
        )
        .ToDictionary(found => found.Groups[2].Value, found => found.Groups[1].Value);

    /// <summary>A path of each page, and that of one more, which shows each component.</summary>
    public IEnumerable<string> Paths =>
        _files
            .Keys.Where(file => file.StartsWith("app/pages/", StringComparison.Ordinal))
            .Select(file => Regex.Replace(Regex.Replace(file, @"^app/pages|(/index)?\.tsx$", ""), @"\[.*?\]", "1"))
            .Append("/components");

    public void WriteTo(Scratch folder, string site)
    {
        foreach (var (file, code) in _files)
        {
            folder.With($"{site}/{file}", code);
        }

        var components = _files.Keys.Where(file => Regex.IsMatch(file, @"^app/(islands/)?[A-Z]\w+\.tsx$")).ToList();
        var imports = components.Select((file, index) => $"import * as m{index} from '../{file["app/".Length..]}';");
        folder.With(
            $"{site}/app/pages/components.jsx",
            $$"""
            "use client";
            import { Suspense } from "react";
            {{string.Join('\n', imports)}}
            const all = [{{string.Join(", ", components.Select((_, index) => $"m{index}"))}}].flatMap(Object.values);
            export default () => <Suspense>{all.map((One, key) => <section key={key}><One {...{{Props}}} /></section>)}</Suspense>;
            """
        );
    }
}
