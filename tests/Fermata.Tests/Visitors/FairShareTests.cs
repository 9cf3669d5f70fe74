namespace Fermata.Tests.Visitors;

/// <summary>No one page, route or backend takes the others down.</summary>
[Collection(Lanes.Failures)]
public sealed class FairShareTests(World world)
{
    private readonly string _id = World.NewId();

    [Theory]
    [InlineData("loop")]
    [InlineData("exit")]
    [InlineData("hoard")]
    public async Task ShellEndsItsProcess_ThatPageAndThenItsRouteAreHeldBack(string how)
    {
        await using var site = await world.StartAsync(
            new()
            {
                App = World.ApartApp,
                Settings =
                {
                    ["Fermata__Pool__HangTimeout"] = "00:00:02",
                    ["Fermata__Pool__MemoryLimitMegabytes"] = "160",
                },
            }
        );
        foreach (var (id, lost) in ((int, int)[])[(1, 1), (1, 1), (1, 1), (2, 2), (3, 2), (4, 2)])
        {
            Assert.Equal(HttpStatusCode.ServiceUnavailable, (await site.GetAsync($"/heavy/{how}/{id}")).Status);
            await site.Log.WaitForAsync("is being replaced", lost);
            Assert.Equal(lost, site.Log.Count("is being replaced"));
        }

        await site.Log.WaitForAsync($"shell of /heavy/{how}/1 cost a Node process, and is not tried again for 60 s");
        (await site.GetAsync("/forms")).AssertWhole();
    }

    [Fact]
    public async Task HoleLoopsForEver_ItIsNotRetried_AndItsRouteIsHeldBack_ButNoBystander()
    {
        await using var site = await world.StartAsync(
            new() { Settings = { ["Fermata__Pool__HangTimeout"] = "00:00:01.5", ["Fermata__Pool__Size"] = "1" } }
        );
        await site.GetAsync("/instant");
        for (var round = 1; round <= 2; round++)
        {
            var looping = site.GetAsync("/misbehave?do=loop");
            await site.Log.WaitForAsync("looping in", round);
            (await site.GetAsync("/instant")).AssertWhole();
            Assert.EndsWith("</body></html>", (await looping).Text);
        }

        Assert.EndsWith("</body></html>", (await site.GetAsync("/misbehave?do=loop")).Text);
        await site.Log.WaitForAsync("Another page call for /misbehave cost a Node process");
        Assert.Equal(2, site.Log.Count("looping in"));
    }

    [Fact]
    public async Task ShellsOfSeveralRoutesWaitOnADeadBackend_AHealthyNewPageIsServed()
    {
        await using var site = await world.StartAsync(new() { Settings = { ["Fermata__Pool__Size"] = "1" } });
        var pages = Enumerable.Range(0, 70).Select(index => $"{_id}-{index}").ToList();
        var backends = pages.Select(page => world.Backend[$"shell-{page}"].Hold()).ToList();
        string[] routes = ["static", "held", "form"];
        var stuck = routes.SelectMany(route => pages.Select(page => site.GetAsync($"/{route}/{page}"))).ToList();
        await Patience.UntilAsync(() => backends.Sum(backend => backend.Calls) >= 32);

        (await site.GetAsync("/products/1")).AssertWhole();
        Assert.DoesNotContain(stuck, request => request.IsCompleted);
        backends.ForEach(backend => backend.Release());
        Assert.All(await Task.WhenAll(stuck), reply => reply.AssertWhole());
    }

    [Fact]
    public async Task HolesOfOneRouteFillThePoolAndTheQueue_OtherHolesAndNewShellsAreStillServed()
    {
        await using var site = await world.StartAsync(
            new()
            {
                Settings =
                {
                    ["Fermata__Pool__Size"] = "1",
                    ["Fermata__Pool__RendersPerProcess"] = "16",
                    ["Fermata__Pool__QueueLength"] = "10",
                },
            }
        );
        await site.GetAsync($"/slow/{_id}");
        var hole = world.Backend[$"hole-{_id}"].Hold();
        var stuck = Enumerable.Range(0, 40).Select(_ => site.GetAsync($"/slow/{_id}")).ToList();
        await Patience.UntilAsync(() => stuck.Count(request => request.IsCompleted) == 40 - 14 - 10);
        await site.Log.WaitForAsync(@"A page call for /slow/\[id\] is refused.*Fermata:Pool:QueueLength");

        // More than the room that is kept, so some have to wait, in a queue that is full.
        var healthy = await Task.WhenAll(Enumerable.Range(0, 5).Select(_ => site.GetAsync("/products/1")));
        Assert.All(healthy, reply => reply.AssertWhole());
        hole.Release();
        Assert.InRange((await Task.WhenAll(stuck)).Count(reply => reply.IsWhole), 14 + 5, 14 + 10);
    }

    [Fact]
    public async Task RefreshHangs_AfterOneFailure_NobodyWaitsForTheNext()
    {
        await using var site = await world.StartAsync(new() { Settings = { ["Fermata__RenderTimeout"] = "00:00:04" } });
        var data = world.Backend[$"shell-{_id}"];
        await site.GetAsync($"/static/{_id}");
        data.Hold().Value = "new";
        await site.InvalidateAsync(_id);
        await site.GetAsync($"/static/{_id}");

        await Patience.RepeatAsync(
            async () => Assert.Equal("shell:", (await site.GetAsync($"/static/{_id}")).TextOf("h1")),
            until: () => data.Calls >= 3
        );

        await site.InvalidateAsync(_id);
        Assert.Equal("fermata; fwd=stale", (await site.GetAsync($"/static/{_id}")).Header("Cache-Status"));
        Assert.Equal(1, site.Log.Count("could not be made anew"));
        data.Release();
        await Patience.UntilAsync(() => site.GetAsync($"/static/{_id}"), reply => reply.TextOf("h1") == "shell:new");
    }

    [Fact]
    public async Task CacheIsNearlyFull_RoomIsMade_AndNewParametersAreStoredOnlyUpToTheLimit()
    {
        await using var site = await world.StartAsync(
            new()
            {
                App = World.ApartApp,
                Settings = { ["Fermata__ShellCacheMegabytes"] = "1", ["Fermata__Storage__NewShellsPerHour"] = "5" },
            }
        );
        foreach (var page in Enumerable.Range(0, 9).Select(index => $"30-{index}").Append("150"))
        {
            Assert.Equal("fermata; fwd=miss", (await site.GetAsync($"/heavy/large/{page}")).Header("Cache-Status"));
        }

        // It was not stored, so this is from memory.
        Assert.Equal("fermata; hit", (await site.GetAsync("/heavy/large/150")).Header("Cache-Status"));
        Assert.InRange((int)(await site.StatusAsync())["cache"]!["bytes"]!, 450_000, 1 << 20);
        await Patience.UntilAsync(() => site.BlobNamesAsync("shells/"), names => names.Count == 5);
        await site.Log.WaitForAsync(@"has reached Fermata:Storage:NewShellsPerHour \(5\)");

        (await site.GetAsync("/heavy/large/500")).AssertWhole();
        await site.Log.WaitForAsync("/heavy/large/500 takes .* more than all of Fermata:ShellCacheMegabytes");
    }
}
