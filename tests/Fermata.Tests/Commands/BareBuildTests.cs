using Fermata.Cli;

namespace Fermata.Tests.Commands;

[Collection(Lanes.Commands)]
public sealed class BareBuildTests(World world)
{
    [Fact]
    public async Task BareDotnetBuild_AsCoreToolsRunsIt_HasTheBundleAndNode()
    {
        // A bare build takes no lock, so the one build that another lane may start has to be over.
        await Workspace.BuildProjectAsync("worker", _ => { }, default);
        using var output = new Scratch();
        var log = new Lines();
        var build = ChildProcess.StartInfo(
            "dotnet",
            ["build", "--output", output.Folder, "--configuration", "Release", "-maxCpuCount:1"],
            Workspace.Root
        );
        Assert.True(await ChildProcess.RunAsync(build, log.Add, null, default) == 0, log.ToString());

        await using var site = await world.StartAsync(
            new()
            {
                Worker = output.Folder,
                Settings = { ["Fermata__BundlePath"] = null, ["Fermata__Pool__NodePath"] = null },
            }
        );
        Assert.Equal("Cart is empty", (await site.GetAsync("/")).TextOf(".cart-line"));
        Assert.True(File.Exists(output["node/node"]));
    }
}
