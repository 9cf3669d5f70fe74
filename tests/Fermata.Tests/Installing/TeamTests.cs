using System.Xml.Linq;
using Fermata.Cli;
using Fermata.Cli.Installing;
using Fermata.Cli.Shipping;

namespace Fermata.Tests.Installing;

/// <summary>What one developer commits must work for the next. The explicit ones run with <c>npm run test:outside</c>.</summary>
[Collection(Lanes.Commands)]
public sealed class TeamTests(World world)
{
    private const string Release020 = "ad77a82";

    [Fact(Explicit = true)]
    public async Task OneAddsAndUpgrades_AnotherClonesAndPulls_GetsEachPacking_AndHasNothingToCommit()
    {
        using var scratch = new Scratch();
        var (first, second) = (scratch["first"], scratch["second"]);
        var teammate = await OtherMachineAsync(scratch, renamesFeeds: false);
        await Packages.RunAsync(
            scratch.Folder,
            "dotnet",
            "new",
            "web",
            "--name",
            "Shop",
            "--output",
            first,
            "--no-update-check"
        );
        await Packages.RunAsync(first, "dotnet", "new", "gitignore");
        await Packages.RunAsync(first, "git", "init", "--quiet");
        scratch.Edit(
            "first/Program.cs",
            "var app = builder.Build();",
            "builder.AddFermata();\nvar app = builder.Build();\napp.MapFermata();"
        );

        await AddAndCommitAsync(first, await EarlierTarballAsync());
        await Packages.RunAsync(scratch.Folder, "git", "clone", "--quiet", first, second);
        await RunAsync(teammate, second, "dotnet", "build", "--disable-build-servers");

        // The same path each time, as npx goes by that.
        var tarball = scratch["fermata.tgz"];
        teammate = await OtherMachineAsync(scratch, renamesFeeds: true);
        for (var packing = 0; packing < 2; packing++)
        {
            if (packing > 0)
            {
                File.Delete(Path.Combine(Workspace.State, "pack.stamp"));
                Assert.Equal(
                    0,
                    (await NpmCommand.RunAsync(["pack", "--out", await Packages.FolderAsync(world)])).ExitCode
                );
            }

            File.Copy(await Packages.TarballAsync(world), tarball, overwrite: true);
            await AddAndCommitAsync(first, tarball);
            await Packages.RunAsync(second, "git", "pull", "--quiet");
            await RunAsync(teammate, second, "dotnet", "build", "--disable-build-servers");

            var revision = await Packages.RevisionAsync(world);
            Assert.Contains(
                $"Fermata.AspNetCore/{revision}",
                await File.ReadAllTextAsync(scratch["second/bin/Debug/net10.0/Shop.deps.json"])
            );
            Assert.Contains(
                revision,
                await File.ReadAllTextAsync(scratch["second/node_modules/@fermata/react/package.json"])
            );
            Assert.Equal("", await Packages.RunAsync(second, "git", "status", "--porcelain"));
        }
    }

    [Fact(Explicit = true)]
    public async Task NewSiteInARepositoryThatIgnoresPackages_ACloneBuildsWithALaterNode_AndPassesItsCheckInProduction()
    {
        using var scratch = new Scratch();
        var first = Directory.CreateDirectory(scratch["first"]).FullName;
        await Packages.RunAsync(first, "git", "init", "--quiet");
        await Packages.RunAsync(first, "dotnet", "new", "gitignore");
        await Packages.FermataAsync(world, first, "new", "site", "--host", "aspnetcore");
        await CommitAsync(first);
        await Packages.RunAsync(scratch.Folder, "git", "clone", "--quiet", first, "second");

        var (site, teammate) = (scratch["second/site"], await OtherMachineAsync(scratch, renamesFeeds: true));
        await RunAsync(teammate, site, "dotnet", "build", "--disable-build-servers", "--output", "bin/publish");
        await RunAsync(teammate, site, "npm", "install");
        Assert.Equal("", await Packages.RunAsync(site, "git", "status", "--porcelain"));
        Assert.Equal(
            "v24.24.0",
            await Packages.RunAsync(site, scratch["second/site/bin/publish/node/node"], "--version")
        );

        await using (
            var running = await world.StartAsync(
                new()
                {
                    OnKestrel = true,
                    Worker = scratch["second/site/bin/publish"],
                    AwaitReady = false,
                    Settings = { ["Fermata__BundlePath"] = null },
                }
            )
        )
        {
            using var checks = new SiteChecks(running.Url) { ExpectKeys = true };
            Assert.All(await checks.RunAsync(default).ToListAsync(), check =>
                Assert.True(check.Verdict == Verdict.Passed, check.Detail)
            );
        }

        var later = await Assert.ThrowsAsync<CommandException>(() =>
            Packages.RunAsync(site, "dotnet", "publish", "--disable-build-servers", "-p:FermataNodeVersion=24.999.0")
        );
        Assert.True(later.Message.Contains("npm has no Node 24.999.0"), later.Message);
    }

    [Theory]
    [InlineData("20.10.0", false)]
    [InlineData("20.19.0", true)]
    [InlineData("21.7.3", false)]
    [InlineData("22.11.0", false)]
    [InlineData("22.12.0", true)]
    public async Task NodeOnThePath_IsRefusedByVersion_UnlessTheBundlerInstallsUnderIt(string version, bool suits)
    {
        var script = $$"""
            Object.defineProperty(process.versions, "node", { value: "{{version}}" });
            (await import("./infra/setup/launch.mjs")).requirePrerequisites();
            """;
        var failure = await Record.ExceptionAsync(() =>
            Packages.RunAsync(Workspace.Root, "node", "--input-type=module", "--eval", script)
        );
        Assert.Equal(suits, failure is null);
        Assert.True(
            suits || failure!.Message.Contains("needs Node 20.19, or 22.12 or later", StringComparison.Ordinal)
        );
    }

    [Theory]
    [InlineData("\r\n", "\n")]
    [InlineData("\n", "\r\n")]
    public void NuGetRewritesAFileFromAnotherSystem_ItKeepsItsLineEndings(string own, string system)
    {
        using var site = new Scratch().With("Shop.csproj", $"\uFEFF<Café>{own}</Café>");
        using (new LineEndings([site["Shop.csproj"], site["missing"]]))
        {
            site.With("Shop.csproj", $"\uFEFF<Café>{system}<New />{system}</Café>");
        }

        Assert.Equal(
            System.Text.Encoding.UTF8.GetBytes($"\uFEFF<Café>{own}<New />{own}</Café>"),
            File.ReadAllBytes(site["Shop.csproj"])
        );
    }

    [Fact]
    public async Task NpmHasNoNodeForThisSystem_ASuitableOneOnThePathBuilds()
    {
        using var site = new Scratch();
        var script = """
            Object.defineProperty(process, "arch", { value: "riscv64" });
            console.log((await import("./render-bundle/tools/node-runtime.mjs")).ownNode(process.argv[1]));
            """;
        Assert.Equal(
            Workspace.Node,
            await Packages.RunAsync(
                Workspace.Root,
                Workspace.Node,
                "--input-type=module",
                "--eval",
                script,
                site.Folder
            )
        );
    }

    [Fact]
    public async Task StepNeedsAnother_AsAFirstPackingNeedsNode_ItDoesNotWaitForItself()
    {
        using var state = new Scratch();
        var script = """
            const { exclusively } = await import("./render-bundle/tools/stamps.mjs");
            Atomics.wait = () => process.exit(1);
            console.log(exclusively(process.argv[1], () => exclusively(process.argv[1], () => "done")));
            """;
        Assert.Equal(
            "done",
            await Packages.RunAsync(
                Workspace.Root,
                Workspace.Node,
                "--input-type=module",
                "--eval",
                script,
                state.Folder
            )
        );
        Assert.Empty(Directory.GetFiles(state.Folder));
    }

    private static async Task AddAndCommitAsync(string site, string tarball)
    {
        await Packages.RunAsync(site, "npx", "--yes", "--package", tarball, "fermata", "add");
        await Packages.RunAsync(site, "dotnet", "build", "--disable-build-servers");
        await CommitAsync(site);
    }

    private static async Task CommitAsync(string folder)
    {
        await Packages.RunAsync(folder, "git", "add", "--all");
        await Packages.RunAsync(
            folder,
            "git",
            "-c",
            "user.name=test",
            "-c",
            "user.email=test@localhost",
            "commit",
            "--quiet",
            "--message",
            "Fermata"
        );
    }

    private static async Task RunAsync(
        Dictionary<string, string?> machine,
        string folder,
        string program,
        params string[] arguments
    )
    {
        var output = new Lines();
        var exitCode = await ChildProcess.RunAsync(
            ChildProcess.StartInfo(program, arguments, folder, machine),
            output.Add,
            null,
            default
        );
        Assert.True(exitCode == 0, output.ToString());
    }

    /// <summary>Caches of its own, and this machine's feeds, perhaps by other names.</summary>
    private static async Task<Dictionary<string, string?>> OtherMachineAsync(Scratch scratch, bool renamesFeeds)
    {
        var own = (await Packages.RunAsync(scratch.Folder, "dotnet", "nuget", "config", "paths"))
            .Split('\n')
            .First(File.Exists);
        var config = XDocument.Load(own);
        foreach (
            var key in config.Descendants("packageSources").Elements("add").Attributes("key").Where(_ => renamesFeeds)
        )
        {
            key.Value = $"their-{key.Value}";
        }

        scratch.With("home/.nuget/NuGet/NuGet.Config", config.ToString());
        return new()
        {
            ["DOTNET_CLI_HOME"] = scratch["home"],
            ["NUGET_PACKAGES"] = scratch["nuget"],
            ["npm_config_cache"] = scratch["npm"],
        };
    }

    /// <summary>Kept between runs, as packing it takes minutes.</summary>
    private static async Task<string> EarlierTarballAsync()
    {
        var folder = Path.Combine(Workspace.State, $"packages-{Release020}");
        var tarball = Path.Combine(folder, "fermata-0.2.0.tgz");
        if (!File.Exists(tarball))
        {
            using var checkout = new Scratch();
            await Packages.RunAsync(checkout.Folder, "git", "clone", "--quiet", Workspace.Root, ".");
            await Packages.RunAsync(checkout.Folder, "git", "checkout", "--quiet", Release020);
            await Packages.RunAsync(checkout.Folder, "npm", "run", "pack", "--", "--out", folder);
        }

        return tarball;
    }
}
