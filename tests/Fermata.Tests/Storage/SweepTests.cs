namespace Fermata.Tests.Storage;

[Collection(Lanes.Failures)]
public sealed class SweepTests(World world)
{
    private const string First = "1111111111111111";
    private const string Second = "2222222222222222";
    private const string OldAsset = "assets/first-B_x9kQ2m.js";

    private static readonly string[] OfTheApp =
    [
        .. "builds/report.txt assets/logo.png assets/hero-portrait.png shells/bash/notes.txt leases/flat.pdf swept-floors.csv".Split(
            ' '
        ),
    ];

    [Fact]
    public async Task WhatOnlyBuildsThatNoLongerRunNeed_IsDeleted_AndARollBackStoresItAgain()
    {
        var current = new SiteSetup
        {
            App = World.RouterApp,
            Settings = { ["Fermata__Pool__Size"] = "1", ["Fermata__Storage__KeepOldBuilds"] = "00:00:08" },
        };
        var previous = current with { App = World.LabApp };
        await using var site = await world.StartAsync(current);
        await site.Log.WaitForAsync("assets of build");
        await site.SignInAsync();
        await site.GetAsync("/lobby");
        await Patience.UntilAsync(() => site.BlobNamesAsync("shells/"), shells => shells.Count > 0);
        var own = await OfBuildsAsync();

        List<string> ofBoth;
        await using (var old = await world.StartAsync(previous))
        {
            await old.Log.WaitForAsync("assets of build");
            ofBoth = await OfBuildsAsync();
            foreach (var name in OfTheApp)
            {
                await site.Blobs.UploadBlobAsync(name, new BinaryData("the app's own"));
            }

            // As 0.1.0 and 0.2.0 left them. That they go shows that the time is up for all that was written before.
            await site.Blobs.UploadBlobAsync(OldAsset, new BinaryData("//"));
            await site.Blobs.UploadBlobAsync($"shells/{First}/{new string('a', 40)}", new BinaryData("shell"));
            await site.Blobs.UploadBlobAsync($"builds/{First}", new BinaryData("assets stored"));
            await site.Blobs.UploadBlobAsync("assets/second-Dk3-aZ0p.css", new BinaryData("/**/"));
            await site.Blobs.UploadBlobAsync(
                $"builds/{Second}",
                new BinaryData("assets stored\nassets/second-Dk3-aZ0p.css\nassets/logo.png")
            );
            await Patience.UntilAsync(OfBuildsAsync, ofBoth.SequenceEqual);
        }

        await Patience.UntilAsync(OfBuildsAsync, own.SequenceEqual);
        Assert.Contains("keys.xml", await site.BlobNamesAsync(""));

        foreach (var name in OfTheApp)
        {
            Assert.Equal(
                "the app's own",
                (await site.Blobs.GetBlobClient(name).DownloadContentAsync()).Value.Content.ToString()
            );
        }

        Assert.Equal(HttpStatusCode.NotFound, (await site.GetAsync("/_fermata/assets/logo.png")).Status);

        await using var rolledBack = await world.StartAsync(previous);
        await Patience.UntilAsync(OfBuildsAsync, ofBoth.SequenceEqual);

        async Task<List<string>> OfBuildsAsync() =>
            [
                .. (await site.BlobNamesAsync(""))
                    .Except(OfTheApp)
                    .Where(name => name.Split('/')[0] is "assets" or "builds" or "shells"),
            ];
    }

    [Fact]
    public async Task AnotherInstancesSweepDeletesOneOfTwoMarks_TheAssetThatBothNamedStillGoes()
    {
        await using var tap = await StorageTap.StartAsync(world);
        var setup = SweepingThrough(tap);
        var container = await world.CreateContainerAsync(setup.Container);
        await container.UploadBlobAsync(OldAsset, new BinaryData("//"));
        await container.UploadBlobAsync($"builds/{First}", new BinaryData($"assets stored\n{OldAsset}"));
        await container.UploadBlobAsync($"builds/{Second}", new BinaryData($"assets stored\n{OldAsset}"));
        tap.Before = async request =>
        {
            if (request.Method == "DELETE" && request.Path.Value!.EndsWith(Second, StringComparison.Ordinal))
            {
                await container.DeleteBlobAsync($"builds/{Second}");
            }
        };

        await using var site = await world.StartAsync(setup);

        await Patience.UntilAsync(() => site.BlobNamesAsync(OldAsset), left => left.Count == 0);
    }

    [Fact]
    public async Task FirstReleaseStoresABuildDuringASweep_ItsAssetsGoWithIt()
    {
        await using var tap = await StorageTap.StartAsync(world);
        var setup = SweepingThrough(tap);
        var container = await world.CreateContainerAsync(setup.Container);
        var stored = new TaskCompletionSource();
        tap.Before = async request =>
        {
            if (request.Query["prefix"] == "builds/" && !stored.Task.IsCompleted)
            {
                await container.UploadBlobAsync(OldAsset, new BinaryData("//"));
                await container.UploadBlobAsync($"builds/{First}", new BinaryData("assets stored"));
                stored.SetResult();
            }
        };

        await using var site = await world.StartAsync(setup);
        await stored.Task.Bounded();

        await Patience.UntilAsync(() => site.BlobNamesAsync(OldAsset), left => left.Count == 0);
    }

    [Fact]
    public async Task ContainerHasTheAppsOwnInvalidationsJson_ItIsLeftAlone_AndTheLogSaysWhatToDo()
    {
        var setup = new SiteSetup { App = World.RouterApp, Settings = { ["Fermata__Pool__Size"] = "1" } };
        var container = await world.CreateContainerAsync(setup.Container);
        var written = await container.UploadBlobAsync("invalidations.json", new BinaryData("""{"tickets":[7]}"""));
        await using var site = await world.StartAsync(setup);
        await site.Log.WaitForAsync("is not Fermata's.*Fermata:Storage:Container");
        (await site.GetAsync("/lobby")).AssertWhole();
        Assert.Equal(
            written.Value.ETag,
            (await container.GetBlobClient("invalidations.json").GetPropertiesAsync()).Value.ETag
        );
    }

    private static SiteSetup SweepingThrough(StorageTap tap) =>
        new()
        {
            App = World.RouterApp,
            OnKestrel = true,
            Storage = tap.Connection,
            AwaitReady = false,
            Settings = { ["Fermata__Pool__Size"] = "1", ["Fermata__Storage__KeepOldBuilds"] = "00:00:01" },
        };
}
