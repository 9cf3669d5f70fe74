using System.Text.RegularExpressions;
using Fermata.Cli;

namespace Fermata.Tests.Installing;

public sealed class DependencyTests
{
    // A folder may use those after it.
    private static readonly string[] Layers =
    [
        "Registration",
        "SignIn",
        "Management",
        "Islands",
        "Queries",
        "Actions",
        "Pages",
        "Live",
        "Csp",
        "Assets",
        "Fragments",
        "Shells",
        "Services",
        "Freshness",
        "Variants",
        "Requests",
        "Binding",
        "Validating",
        "Contracts",
        "Rendering",
        "Pool",
        "Admitting",
        "Protocol",
        "Storage",
        "Http",
        "Bundles",
        "Diagnostics",
        "Configuration",
    ];

    [Fact]
    public void Engine_KnowsNothingOfFunctions_AndNeitherLibraryOfTheSite()
    {
        Assert.DoesNotContain(typeof(Revalidator).Assembly.GetReferencedAssemblies(), name =>
            Regex.IsMatch(name.Name!, "Functions|^Fermata")
        );
        Assert.Equal(
            ["Fermata.AspNetCore"],
            typeof(FermataSite)
                .Assembly.GetReferencedAssemblies()
                .Select(name => name.Name)
                .Where(name => name!.StartsWith("Fermata", StringComparison.Ordinal))
        );
    }

    [Theory]
    [InlineData("shared", "")]
    [InlineData("browser", "shared")]
    [InlineData("process", "Node shared")]
    [InlineData("node", "Node shared process")]
    [InlineData("ssr", "Node shared process node")]
    [InlineData("server", "Node shared process node ssr")]
    [InlineData("build", "Node shared process node server")]
    [InlineData("dev", "Node shared process node server build")]
    [InlineData("testing", "Node shared process node server build")]
    public void InTheTypeScript_AFolderImportsOnlyThoseBelowIt_AndNothingOfNodeReachesTheBrowser(
        string folder,
        string allowed
    )
    {
        var files = Directory.GetFiles(Path.Combine(Workspace.Root, "render-bundle", "src", folder));
        var used = files
            .SelectMany(file => Regex.Matches(File.ReadAllText(file), @"(?:from |import[ (])""(?:\.\./(\w+)/|node:)"))
            .Select(match => match.Groups[1].Success ? match.Groups[1].Value : "Node");
        Assert.NotEmpty(files);
        Assert.Empty(used.Except(allowed.Split(' ')));
    }

    [Fact]
    public void InsideTheEngine_DependenciesPointOneWay()
    {
        var engine = Path.Combine(Workspace.Root, "functions", "Fermata.AspNetCore");
        Assert.Equal(
            Layers.Order(),
            Directory.GetDirectories(engine).Select(Path.GetFileName).Where(name => char.IsUpper(name![0])).Order()
        );

        var files = Layers
            .Index()
            .SelectMany(layer =>
                Directory
                    .GetFiles(Path.Combine(engine, layer.Item))
                    .Select(file =>
                        (
                            Layer: layer.Index,
                            Name: Path.GetFileNameWithoutExtension(file),
                            Code: Regex.Replace(File.ReadAllText(file), "//.*", "")
                        )
                    )
            )
            .ToList();
        // Public types are all in the namespace Fermata, so they need no using.
        var wrong =
            from user in files
            from used in files
            where used.Layer < user.Layer
            where
                user.Code.Contains($"Fermata.{Layers[used.Layer]};")
                || (used.Code.Contains("namespace Fermata;") && Regex.IsMatch(user.Code, $@"\b{used.Name}\b"))
            select $"{user.Name} uses {Layers[used.Layer]}";
        Assert.Empty(wrong.Distinct());
    }
}
