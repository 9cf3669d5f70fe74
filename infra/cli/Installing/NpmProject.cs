using System.Text.Encodings.Web;
using System.Text.Json.Nodes;

namespace Fermata.Cli.Installing;

internal static class NpmProject
{
    private static readonly string[] Sections = ["dependencies", "devDependencies"];

    /// <summary>Adds what a site's package.json lacks. Of what it has, only Fermata's own two packages change.</summary>
    public static void Merge(string template, string file, Action<string> advise)
    {
        var wanted = JsonFile.Read(template);
        var own = File.Exists(file)
            ? JsonFile.Read(file)
            : new()
            {
                ["name"] = "site",
                ["private"] = true,
                ["type"] = "module",
            };
        foreach (var (name, command) in wanted["scripts"]!.AsObject().Where(script => script.Key != "test"))
        {
            var scripts = ObjectIn(own, "scripts").AsObject();
            if (
                !scripts.TryAdd(name, command!.DeepClone())
                && !scripts.Any(script => JsonNode.DeepEquals(script.Value, command))
            )
            {
                scripts.TryAdd($"fermata:{name}", command.DeepClone());
                advise($"package.json has its own \"{name}\" script, so Fermata's is `npm run fermata:{name}`.");
            }
        }

        foreach (var section in Sections)
        {
            // A project has its own way of testing.
            foreach (var (name, version) in wanted[section]!.AsObject().Where(package => package.Key != "vitest"))
            {
                var present = Sections.Select(other => own[other]).FirstOrDefault(other => other?[name] is not null);
                if (present is null || version!.ToString().StartsWith("file:", StringComparison.Ordinal))
                {
                    var target = present ?? ObjectIn(own, section);
                    target[name] = version!.DeepClone();
                }
                else if (name.StartsWith("react", StringComparison.Ordinal) && !IsPatchOf(version, present[name]!))
                {
                    advise(
                        $"This version of Fermata needs {name} {version} or a later patch, and package.json asks for {present[name]}."
                    );
                }
            }
        }

        File.WriteAllText(
            file,
            own.ToJsonString(new() { WriteIndented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping })
                + "\n"
        );
    }

    public static Task InstallAsync(string site, CancellationToken stop)
    {
        Console.WriteLine("Installing npm packages…");
        return ChildProcess.RequireAsync(
            "npm",
            ["install", "--include=dev", "--no-audit", "--no-fund", "--loglevel=error"],
            site,
            stop
        );
    }

    private static bool IsPatchOf(JsonNode wanted, JsonNode present)
    {
        var least = Version.Parse(wanted.ToString());
        return Version.TryParse(present.ToString().TrimStart('~'), out var version)
            && (version.Major, version.Minor) == (least.Major, least.Minor)
            && version >= least;
    }

    private static JsonNode ObjectIn(JsonObject package, string name) => package[name] ??= new JsonObject();
}
