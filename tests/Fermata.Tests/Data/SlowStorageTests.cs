using System.Collections.Concurrent;
using Fermata.Cli;

namespace Fermata.Tests.Data;

[Collection(Lanes.Failures)]
public sealed class SlowStorageTests(World world, TwoShops shop) : IClassFixture<TwoShops>
{
    [Fact]
    public async Task StorageBeginsToHang_TheWriterAndTheirInstanceSeeTheSave()
    {
        await shop.ShowsAsync("/wares/3", "Ware 3");
        var page = await shop.A.GetAsync("/wares/3");
        var back = new TaskCompletionSource();
        shop.Storage.Before = _ => back.Task;
        try
        {
            var answer = await shop.A.PostAsync("/wares/3", Forms.From(page, ("name", "saved")));
            Assert.Equal("saved", answer.TextOf("h1"));
            Assert.Equal("saved", (await shop.A.GetAsync("/wares/3")).TextOf("h1"));
        }
        finally
        {
            back.SetResult();
        }

        await shop.ShowsAsync("/wares/3", "saved");
    }

    [Fact]
    public async Task ActionSavesInATransactionOfItsOwn_ItsPageIsTheNewOne()
    {
        var page = await shop.A.GetAsync("/wares/4");
        var answer = await shop.A.PostAsync("/wares/4", Forms.From(page, ("name", "own"), ("own", "")));
        Assert.Equal("own", answer.TextOf("h1"));
    }

    [Fact]
    public async Task InstanceIsStoppedWhileStorageIsDown_ItKeepsTrying_AndThenNamesTheTables()
    {
        await using var tap = await StorageTap.StartAsync(world);
        var settings = new Dictionary<string, string?>(shop.Setup.Settings)
        {
            ["ASPNETCORE_shutdownTimeoutSeconds"] = "6",
            ["Fermata__Storage__Timeout"] = "00:00:01",
        };
        await using var site = await world.StartAsync(
            shop.Setup with
            {
                Storage = tap.Connection,
                Settings = settings,
            }
        );
        await site.GetAsync("/wares/5");
        tap.IsDown = true;
        await site.PostAsync("/api/wares/5/lost", null);
        ChildProcess.Signal(site.WorkerId, 15);
        await site.Log.WaitForAsync("Writes to wares could not be published before the stop");
        await site.WorkerExited.Bounded();
    }

    [Fact]
    public async Task InstanceHasTheCspOff_NoOtherTakesItsShells()
    {
        var settings = new Dictionary<string, string?>(shop.Setup.Settings) { ["Fermata__Csp__Enabled"] = "false" };
        var setup = shop.Setup with { Container = $"test-{World.NewId()}" };
        await using (var site = await world.StartAsync(setup with { Settings = settings }))
        {
            await site.GetAsync("/wares/6");
            await site.StoredShellsAsync();
        }

        await using var strict = await world.StartAsync(setup);
        var reply = await strict.GetAsync("/wares/6");
        Assert.Equal("fermata; fwd=miss", reply.Header("Cache-Status"));
        Assert.Contains("'sha256-", reply.Header("Content-Security-Policy"));
    }

    [Fact(Explicit = true)]
    public async Task ThousandStoriesBySlugInTenTenants_AReactionRendersItsStory_AndANewStoryItsTenantsList()
    {
        string[] paths =
        [
            .. Enumerable.Range(0, 10).Select(tenant => $"/stories/{tenant}"),
            .. Enumerable.Range(1, 1000).Select(id => $"/stories/{id % 10}/story-{id}"),
        ];
        await RenderedAsync();
        Assert.Empty(await RenderedAsync());

        await shop.A.PostAsync("/api/stories/507", null);
        await shop.SettleAsync();
        Assert.Equal(["/stories/7/story-507"], await RenderedAsync());
        await shop.ShowsAsync("/stories/7/story-507", "1");

        await shop.B.PostAsync("/api/stories/5003?tenant=3", null);
        await shop.ShowsAsync("/wares/1", "Ware 1");
        await shop.PollsAsync(6);
        await shop.SettleAsync();
        Assert.Equal(["/stories/3"], await RenderedAsync());
        await shop.ShowsAsync("/stories/3", "101");

        async Task<List<string>> RenderedAsync()
        {
            var rendered = new ConcurrentBag<string>();
            foreach (var site in (RunningSite[])[shop.A, shop.B])
            {
                await Parallel.ForEachAsync(paths, async (path, _) =>
                {
                    if ((await site.GetAsync(path)).Header("Cache-Status") != "fermata; hit")
                    {
                        rendered.Add(path);
                    }
                });
            }

            return [.. rendered.Distinct()];
        }
    }

    [Fact(Explicit = true)]
    public async Task RealBinaryOfRelease3_SharesTheLog_AndNeitherMissesAWrite()
    {
        using var old = new Scratch();
        await Packages.RunAsync(Workspace.Root, "git", "archive", "--output", old["source.tar"], "a2fbde5");
        await Packages.RunAsync(old.Folder, "tar", "-xf", "source.tar");
        await Packages.RunAsync(
            old.Folder,
            "dotnet",
            "build",
            "tests/TestSite/Kestrel",
            "--output",
            "out",
            "--disable-build-servers",
            "-p:BuildBundle=false",
            "-p:RunAnalyzers=false"
        );

        // These pages ask nothing of their worker that it did not have then.
        await Packages.RunAsync(old.Folder, "cp", "-R", await world.BundleAsync(World.WaresApp), "bundle");
        old.Edit("bundle/manifest.json", $"\"version\": \"{Workspace.Version}\"", "\"version\": \"0.3.0\"");
        var settings = new Dictionary<string, string?>(shop.Setup.Settings) { ["Fermata__BundlePath"] = old["bundle"] };
        await using var release3 = await world.StartAsync(shop.Setup with { Worker = old["out"], Settings = settings });

        await shop.ShowsAsync("/named/by-old", "0");
        Assert.Equal("Ware 20", (await release3.GetAsync("/wares/20")).TextOf("h1"));
        await release3.PostAsync("/api/wares/21/by-old?redirect", null);
        await shop.A.PostAsync("/api/wares/6001/other?redirect", null);
        await shop.ShowsAsync("/named/by-old", "1");

        await shop.A.PostAsync("/api/wares/20/by-new", null);
        await Patience.UntilAsync(() => release3.GetAsync("/wares/20"), reply => reply.TextOf("h1") == "by-new");
    }
}
