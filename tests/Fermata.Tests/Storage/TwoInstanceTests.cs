using System.Text.RegularExpressions;

namespace Fermata.Tests.Storage;

[Collection(Lanes.Failures)]
public sealed class TwoInstanceTests(World world, TwoInstanceTests.Pair pair) : IClassFixture<TwoInstanceTests.Pair>
{
    private readonly string _id = World.NewId();

    private Backend.Key Data => world.Backend[$"shell-{_id}"];

    [Fact]
    public async Task HundredRequestsForANewPageOnBoth_CauseOnePrerender()
    {
        await pair.A.StoredShellsAsync();
        Data.Hold();
        var replies = Task.WhenAll(
            Enumerable.Range(0, 100).Select(n => (n % 2 == 0 ? pair.A : pair.B).GetAsync($"/held/{_id}"))
        );
        await Data.CalledAsync();

        // Five heartbeats: longer than a silent holder keeps its lease.
        var lease = pair.A.Blobs.GetBlobClient(
            (await pair.A.BlobNamesAsync("leases/")).Single(name => name != "leases/keys")
        );
        var beats = new HashSet<Azure.ETag>();
        await Patience.UntilAsync(
            async () => beats.Add((await lease.GetPropertiesAsync()).Value.ETag),
            _ => beats.Count > 5
        );
        Data.Release();

        Assert.All(await replies, reply => reply.AssertWhole());
        Assert.Equal(1, Data.Calls);
    }

    [Fact]
    public async Task InvalidationOnOne_ReachesTheOther()
    {
        await Task.WhenAll(pair.A.GetAsync($"/static/{_id}"), pair.B.GetAsync($"/static/{_id}"));
        Data.Value = "new";
        await pair.A.InvalidateAsync(_id);

        await Patience.UntilAsync(() => pair.B.GetAsync($"/static/{_id}"), reply => reply.TextOf("h1") == "shell:new");
        Assert.Equal("shell:new", (await pair.A.GetAsync($"/static/{_id}")).TextOf("h1"));
        Assert.Equal(2, Data.Calls);
    }

    [Fact]
    public async Task InstanceWasFrozen_ItsFirstAnswerIsFresh()
    {
        await pair.B.GetAsync($"/static/{_id}");
        Processes.Freeze(pair.B.WorkerId);
        try
        {
            Data.Value = "new";
            await pair.A.InvalidateAsync(_id);
            // The promise is for requests that come 2 s after an invalidation.
            await Task.Delay(TimeSpan.FromSeconds(2));
        }
        finally
        {
            Processes.Thaw(pair.B.WorkerId);
        }

        Assert.Equal("shell:new", (await pair.B.GetAsync($"/static/{_id}")).TextOf("h1"));
    }

    [Fact]
    public async Task TwoHundredInvalidationsAtOnceOnBoth_AreAllHonoured()
    {
        var ids = Enumerable.Range(0, 200).Select(n => $"{_id}-{n}").ToList();
        await Task.WhenAll(ids.Select(id => pair.A.GetAsync($"/static/{id}")));
        ids.ForEach(id => world.Backend[$"shell-{id}"].Value = "new");

        await Task.WhenAll(ids.Select((id, n) => (n % 2 == 0 ? pair.A : pair.B).InvalidateAsync(id)));
        await pair.A.InvalidateAsync("so that it has read the other's");

        Assert.All(await Task.WhenAll(ids.Select(id => pair.A.GetAsync($"/static/{id}"))), reply =>
            Assert.Equal("shell:new", reply.TextOf("h1"))
        );
    }

    [Theory]
    [InlineData("tag", "")]
    [InlineData("path", "/form/")]
    public async Task VisitorWhoseActionItWas_SeesItAtOnceOnTheOther(string how, string prefix)
    {
        var page = await pair.B.GetAsync($"/form/{_id}");
        Data.Value = "new";
        var posted = await pair.A.PostAsync($"/form/{_id}", Forms.From(page, ("do", how), ("argument", prefix + _id)));
        Assert.Equal("shell:new", posted.TextOf("h1"));

        var cookie = Regex.Match(posted.Header("Set-Cookie")!, "fermata-seen=[^;]+").Value;
        Assert.Equal("shell:new", (await pair.B.GetAsync($"/form/{_id}", $"Cookie: {cookie}")).TextOf("h1"));
    }

    [Fact]
    public async Task SignInOnOne_HoldsOnTheOther()
    {
        await Patience.UntilAsync(() => pair.A.BlobNamesAsync("keys.xml"), names => names.Count == 1);
        var cookie = (await pair.A.GetAsync("/api/sign-in/ada")).Header("Set-Cookie")!.Split(';')[0];
        Assert.Contains(
            "\"name\":\"ada\"",
            (await pair.B.GetAsync("/members", $"Cookie: {cookie}")).TextOf("#request")
        );
    }

    [Fact]
    public async Task LeaseHolderDies_TheOtherTakesOver()
    {
        await using var doomed = await world.StartAsync(pair.Setup);
        Data.Hold();
        var lost = doomed.GetAsync($"/static/{_id}");
        await Data.CalledAsync();
        Processes.Kill(doomed.WorkerId);
        Data.Release();

        (await pair.B.GetAsync($"/static/{_id}")).AssertWhole();
        Assert.NotEqual(HttpStatusCode.OK, (await lost).Status);
        await Patience.UntilAsync(() => pair.B.BlobNamesAsync("leases/"), names => names.Count == 0);
    }

    public sealed class Pair(World world) : IAsyncLifetime
    {
        public SiteSetup Setup { get; } = new() { Settings = { ["Fermata__Pool__Size"] = "1" } };

        public RunningSite A { get; private set; } = null!;

        public RunningSite B { get; private set; } = null!;

        public async ValueTask InitializeAsync() =>
            (A, B) = (await world.StartAsync(Setup), await world.StartAsync(Setup));

        public async ValueTask DisposeAsync()
        {
            await A.DisposeAsync();
            await B.DisposeAsync();
        }
    }
}
