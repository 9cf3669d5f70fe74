namespace Fermata.Tests.Storage;

public sealed class FreshnessWithoutStorageTests(World world) : FreshnessTests(world)
{
    protected override Task<RunningSite> SiteAsync() =>
        World.OnKestrel.SharedAsync(
            "no storage",
            new() { Settings = { ["AzureWebJobsStorage"] = null, ["Fermata__Pool__Size"] = "1" } }
        );

    [Fact]
    public async Task LogSaysOnceThatSeveralInstancesNeedStorage_AndTheSiteIsReady()
    {
        var site = await SiteAsync();
        await site.Log.WaitForAsync("several need Blob Storage");
        Assert.Equal(HttpStatusCode.OK, (await site.GetAsync("/_fermata/ready")).Status);
        Assert.NotNull((await site.StatusAsync())["pool"]);
        Assert.Equal(
            HttpStatusCode.OK,
            (await site.PostJsonAsync("/_fermata/prerender", """{"paths":["/"]}""")).Status
        );
        Assert.Equal(HttpStatusCode.NotFound, (await site.GetAsync("/_fermata/assets/old-12345678.js")).Status);
    }
}

public sealed class FreshnessWithStorageTests(World world) : FreshnessTests(world)
{
    protected override Task<RunningSite> SiteAsync() => World.LabAsync();

    [Fact]
    public async Task PageGoesAndComesBack_ItsBlobAndIts404Follow()
    {
        var site = await SiteAsync();
        await site.GetAsync("/no/such/page");
        var others = await site.StoredShellsAsync();
        await site.GetAsync($"/static/{Id}");

        Data.Value = "gone";
        await site.InvalidateAsync(Id);
        Assert.Equal(HttpStatusCode.NotFound, (await site.GetAsync($"/static/{Id}")).Status);
        await Patience.UntilAsync(() => site.BlobNamesAsync("shells/"), others.SequenceEqual);

        Data.Value = "back";
        await site.InvalidateAsync(Id);
        Assert.Equal("shell:back", (await site.GetAsync($"/static/{Id}")).TextOf("h1"));
    }
}

public abstract class FreshnessTests(World world)
{
    protected World World => world;

    protected string Id { get; } = World.NewId();

    protected Backend.Key Data => world.Backend[$"shell-{Id}"];

    protected abstract Task<RunningSite> SiteAsync();

    [Fact]
    public async Task PastItsAge_OldShellGoesOutAtOnce_WhileOneRefreshRuns()
    {
        var site = await SiteAsync();
        Data.Value = "old";
        await site.GetAsync($"/aged/{Id}");
        Data.Hold().Value = "new";

        await Patience.UntilAsync(
            () => site.GetAsync($"/aged/{Id}"),
            reply => reply.Header("Cache-Status") == "fermata; fwd=stale"
        );
        await Data.CalledAsync(2);
        Assert.All(await Task.WhenAll(Enumerable.Range(0, 20).Select(_ => site.GetAsync($"/aged/{Id}"))), reply =>
            Assert.Equal("shell:old", reply.TextOf("h1"))
        );
        Assert.Equal(2, Data.Calls);

        Data.Release();
        await Patience.UntilAsync(() => site.GetAsync($"/aged/{Id}"), reply => reply.TextOf("h1") == "shell:new");
    }

    [Fact]
    public async Task RefreshFails_LastGoodShellStays_AndTriesBackOff()
    {
        var site = await SiteAsync();
        Data.Value = "good";
        await site.GetAsync($"/aged/{Id}");
        Data.Fails = true;

        var visits = 0;
        await Patience.RepeatAsync(
            async () =>
            {
                Assert.Equal("shell:good", (await site.GetAsync($"/aged/{Id}")).TextOf("h1"));
                visits++;
            },
            until: () => Data.Calls >= 4
        );

        Assert.True(visits > 20, $"Three tries in only {visits} visits.");
        await site.Log.WaitForAsync($"/aged/{Id} could not be made anew");

        // An invalidation does not wait for the back-off to end.
        await site.Log.WaitForAsync($"/aged/{Id} could not be made anew", times: 3);
        (Data.Value, Data.Fails) = ("mended", false);
        await site.InvalidateAsync(Id);

        // One visit starts the render, but waits only a second for it, which a busy machine may not keep.
        await site.GetAsync($"/aged/{Id}");
        await Data.CalledAsync(5);
        await Patience.UntilAsync(() => site.GetAsync($"/aged/{Id}"), reply => reply.TextOf("h1") == "shell:mended");
    }

    [Theory]
    [InlineData("/_fermata/revalidate", """{"tags":["ID"]}""")]
    [InlineData("/_fermata/revalidate", """{"Tags":"ID"}""")]
    [InlineData("/_fermata/revalidate", """{"paths":["/Static/ID/?utm=x"]}""")]
    [InlineData("/_fermata/revalidate", """{"tags":[],"paths":["/static/[id]"]}""")]
    [InlineData("/api/changed/ID", "")]
    public async Task AfterAnInvalidation_TheNextRequestIsFresh(string route, string body)
    {
        var site = await SiteAsync();
        await site.GetAsync($"/static/{Id}");
        await site.GetAsync("/");
        Data.Value = "new";

        Assert.InRange(
            (int)(await site.PostJsonAsync(route.Replace("ID", Id), body.Replace("ID", Id))).Status,
            200,
            204
        );
        Assert.Equal("shell:new", (await site.GetAsync($"/static/{Id}")).TextOf("h1"));
        Assert.Equal("fermata; hit", (await site.GetAsync("/")).Header("Cache-Status"));
    }

    [Theory]
    [InlineData("{}", "nothing to revalidate")]
    [InlineData("""{"tag":["a"]}""", "'tag' is unknown")]
    [InlineData("""{"tags":[1]}""", "list of strings")]
    [InlineData("""{"tags":["\ud800"]}""", "surrogate")]
    [InlineData("""{"paths":["products"]}""", "starts with '/'")]
    public async Task WrongInvalidation_Gives400WithTheCause(string body, string cause)
    {
        var reply = await (await SiteAsync()).PostJsonAsync("/_fermata/revalidate", body);
        Assert.Equal(
            (HttpStatusCode.BadRequest, "application/problem+json"),
            (reply.Status, reply.Header("Content-Type"))
        );
        Assert.Contains(cause, reply.Text);
    }

    [Fact]
    public async Task InvalidatedWhileRendering_ThatShellIsNotFresh()
    {
        var site = await SiteAsync();
        Data.Hold().Value = "old";
        var early = site.GetAsync($"/static/{Id}");
        await Data.CalledAsync();
        Data.Value = "new";
        await site.InvalidateAsync(Id);
        var late = site.GetAsync($"/static/{Id}");
        Data.Release();

        Assert.Equal(("shell:old", "shell:new"), ((await early).TextOf("h1"), (await late).TextOf("h1")));
        Assert.Equal("shell:new", (await site.GetAsync($"/static/{Id}")).TextOf("h1"));
    }
}
