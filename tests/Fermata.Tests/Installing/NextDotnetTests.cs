using System.Runtime.InteropServices;
using Fermata.Cli;

namespace Fermata.Tests.Installing;

/// <summary>NuGet has the .NET 11 runtime, but not its SDK. So these very binaries run on it, with EF Core 11's in place of 10's.</summary>
[Collection(Lanes.Commands)]
public sealed class NextDotnetTests
{
    private const string Version = "11.0.0";
    private static readonly string[] Frameworks = ["Microsoft.NETCore.App", "Microsoft.AspNetCore.App"];

    private static readonly string[] Libraries =
    [
        "Microsoft.EntityFrameworkCore",
        "Microsoft.EntityFrameworkCore.Abstractions",
        "Microsoft.EntityFrameworkCore.Relational",
        "Microsoft.EntityFrameworkCore.Sqlite.Core",
        "Microsoft.Data.Sqlite.Core",
        "Microsoft.Extensions.DependencyModel",
    ];

    // EF Core 11 needs their version 3.
    private static readonly string[] SqliteBindings =
    [
        "SQLitePCLRaw.core",
        "SQLitePCLRaw.provider.e_sqlite3",
        "SQLitePCLRaw.config.e_sqlite3",
    ];
    private static readonly string[] Targets = ["net11.0", "net10.0", "net8.0", "netstandard2.0"];

    [Fact(Explicit = true)]
    public async Task TrackingTests_PassOnDotnet11WithEfCore11()
    {
        using var scratch = new Scratch();
        var downloads = Frameworks
            .Select(RuntimeOf)
            .Concat(Libraries)
            .Concat(SqliteBindings)
            .Select(name => $"""<PackageDownload Include="{name}" Version="[{VersionOf(name)}]" />""");
        scratch.With(
            "get/get.csproj",
            $"""<Project Sdk="Microsoft.NET.Sdk"><PropertyGroup><TargetFramework>net10.0</TargetFramework></PropertyGroup><ItemGroup>{string.Concat(downloads)}</ItemGroup></Project>"""
        );
        await Packages.RunAsync(scratch["get"], "dotnet", "restore", "--packages", scratch["packages"]);

        foreach (var framework in Frameworks)
        {
            Gather(PackageOf(RuntimeOf(framework), "runtimes"), "*", scratch[$"dotnet/shared/{framework}/{Version}"]);
        }

        Gather(scratch["dotnet/shared"], "libhostfxr.*", scratch[$"dotnet/host/fxr/{Version}"]);
        File.Copy(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "../../../dotnet"), scratch["dotnet/dotnet"]);

        // Inside the checkout, which the tests find by looking upwards.
        var tests = Path.Combine(Workspace.State, $"on-dotnet-{World.NewId()}");
        try
        {
            await Packages.RunAsync(scratch.Folder, "cp", "-R", AppContext.BaseDirectory.TrimEnd('/'), tests);
            foreach (var library in Libraries.Concat(SqliteBindings))
            {
                Gather(
                    Targets.Select(target => PackageOf(library, $"lib/{target}")).First(Directory.Exists),
                    "*.dll",
                    tests
                );
            }

            string[] run =
            [
                "exec",
                "--roll-forward",
                "Major",
                "Fermata.Tests.dll",
                "-class",
                "*.TrackingTests",
                "-class",
                "*.ColumnTests",
                "-class",
                "*.PrivateDetailTests",
            ];
            var output = await Packages.RunAsync(tests, scratch["dotnet/dotnet"], run);
            Assert.Contains(".NET 11.", output);
            Assert.Matches(@"Total: \d\d, Errors: 0, Failed: 0", output);
        }
        finally
        {
            Directory.Delete(tests, recursive: true);
        }

        string PackageOf(string name, string part) =>
            scratch[$"packages/{name.ToLowerInvariant()}/{VersionOf(name)}/{part}"];
    }

    private static string VersionOf(string package) => SqliteBindings.Contains(package) ? "3.0.5" : Version;

    private static string RuntimeOf(string framework) => $"{framework}.Runtime.{RuntimeInformation.RuntimeIdentifier}";

    private static void Gather(string from, string pattern, string to)
    {
        Directory.CreateDirectory(to);
        foreach (var file in Directory.GetFiles(from, pattern, SearchOption.AllDirectories))
        {
            File.Copy(file, Path.Combine(to, Path.GetFileName(file)), overwrite: true);
        }
    }
}
