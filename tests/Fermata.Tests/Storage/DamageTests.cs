using Fermata.Cli.Running;

namespace Fermata.Tests.Storage;

[Collection(Lanes.Failures)]
public sealed class DamageTests(World world)
{
    private readonly string _id = World.NewId();

    [Fact]
    public async Task BlobIsEmptyCutAlteredUnknownOrAnothers_IsRenderedAfresh()
    {
        byte[]? another = null;
        (string Cause, Func<byte[], byte[]> Damage)[] damages =
        [
            ("not a shell record", record => (another = record)[..0]),
            ("checksum", record => record[..(record.Length / 2)]),
            ("checksum", record => [.. record[..300], (byte)~record[300], .. record[301..]]),
            ("version, 99, is unknown", record => [.. record[..7], 99, .. record[8..]]),
            ("another page", _ => another!),
        ];
        var setup = new SiteSetup { Settings = { ["Fermata__Pool__Size"] = "1" } };
        await using var writer = await world.StartAsync(setup);
        await using var reader = await world.StartAsync(setup);

        foreach (var (index, (cause, damage)) in damages.Index())
        {
            var known = await writer.StoredShellsAsync();
            await writer.GetAsync($"/held/{_id}-{index}");
            var names = await Patience.UntilAsync(
                () => writer.BlobNamesAsync("shells/"),
                names => names.Count > known.Count
            );
            var blob = writer.Blobs.GetBlobClient(names.Except(known).Single());
            await blob.UploadAsync(
                new BinaryData(damage((await blob.DownloadContentAsync()).Value.Content.ToArray())),
                overwrite: true
            );

            var reply = await reader.GetAsync($"/held/{_id}-{index}");
            reply.AssertWhole();
            Assert.Equal("fermata; fwd=miss", reply.Header("Cache-Status"));
            await reader.Log.WaitForAsync($"{_id}-{index} is rendered afresh.*{cause}");
        }

        // A log that is lost may have held invalidations, so no shell from before counts.
        world.Backend[$"shell-{_id}-0"].Value = "new";
        await writer
            .Blobs.GetBlobClient("invalidations.json")
            .UploadAsync(new BinaryData("{\"version\":1"), overwrite: true);
        await Patience.UntilAsync(() => reader.GetAsync($"/held/{_id}-0"), reply => reply.TextOf("h1") == "shell:new");
    }

    [Fact]
    public async Task HundredsOfMissingProducts_Give404s_AndLeaveNoBlobs()
    {
        await using var site = await world.StartAsync(new());
        await site.GetAsync("/products/1");
        await site.GetAsync("/no/such/page");
        var (blobs, bytes) = (await site.StoredShellsAsync(), (long)(await site.StatusAsync())["cache"]!["bytes"]!);

        await Parallel.ForAsync(0, 400, new ParallelOptions { MaxDegreeOfParallelism = 24 }, async (n, _) =>
        {
            Assert.Equal(HttpStatusCode.NotFound, (await site.GetAsync($"/products/missing-{n}")).Status);
            if (n % 20 == 0)
            {
                var real = await site.GetAsync("/products/1");
                Assert.True(real.IsWhole && real.Header("Cache-Status") == "fermata; hit", real.ToString());
            }
        });

        Assert.Equal(blobs, await site.StoredShellsAsync());
        Assert.Equal(bytes, (long)(await site.StatusAsync())["cache"]!["bytes"]!);
        await Patience.UntilAsync(() => site.BlobNamesAsync("leases/"), names => names.Count == 0);
    }

    [Theory]
    [InlineData("stopped")]
    [InlineData("hanging")]
    public async Task StorageIsAway_PagesAnswer_InvalidationRefuses_AndStoringResumes(string how)
    {
        using var data = new Scratch();
        var port = TestPorts.Take();
        await using var azurite = await Azurite.StartAsync(port, data.Folder, default);
        var setup = new SiteSetup
        {
            Storage = Azurite.ConnectionString(port),
            Settings = { ["Fermata__Storage__Timeout"] = null, ["Fermata__Pool__Size"] = "1" },
        };
        await using var first = await world.StartAsync(setup);
        await first.GetAsync($"/held/{_id}");
        await Patience.UntilAsync(() => first.BlobNamesAsync("shells/"), names => names.Count == 1);

        if (how == "hanging")
        {
            Processes.Freeze(azurite.Id);
        }
        else
        {
            await azurite.DisposeAsync();
        }

        Assert.Equal("fermata; hit", (await first.GetAsync($"/held/{_id}")).Header("Cache-Status"));
        await using var startedMeanwhile = await world.StartAsync(setup);
        RunningSite[] sites = [first, startedMeanwhile];
        await Task.WhenAll(
            sites.Select(
                async (site, index) =>
                {
                    (await site.GetAsync($"/held/{_id}-{index}")).AssertWhole();
                    var refused = await site.PostJsonAsync("/_fermata/revalidate", """{"tags":["any"]}""");
                    Assert.Equal(
                        (HttpStatusCode.ServiceUnavailable, "application/problem+json"),
                        (refused.Status, refused.Header("Content-Type"))
                    );
                }
            )
        );

        var form = Forms.From(await first.GetAsync($"/form/{_id}"), ("do", "name and tag"), ("argument", "Ada"));
        var acted = await first.PostAsync($"/form/{_id}", form);
        Assert.Equal(HttpStatusCode.ServiceUnavailable, acted.Status);
        Assert.StartsWith("The action has run", acted.Text);
        Assert.StartsWith("name=Ada", acted.Header("Set-Cookie"));

        await using var restarted = how == "hanging" ? null : await Azurite.StartAsync(port, data.Folder, default);
        if (restarted is null)
        {
            Processes.Thaw(azurite.Id);
        }

        await Patience.UntilAsync(
            async () =>
            {
                await Task.WhenAll(sites.Select((site, index) => site.GetAsync($"/held/{_id}-{index}")));
                return (await first.BlobNamesAsync("shells/")).Count;
            },
            count => count == 3
        );
        await startedMeanwhile.InvalidateAsync("any");
    }
}
