using System.Globalization;

namespace Fermata.Tests.Pool;

[Collection(Lanes.Failures)]
public sealed class CrashTests(World world)
{
    private readonly string _id = World.NewId();

    [Fact]
    public async Task ProcessDiesWhileIdle_IsReplaced()
    {
        await using var site = await world.StartAsync(new());
        var victim = (await site.ProcessIdsAsync())[0];
        Processes.Kill(victim);

        await site.Log.WaitForAsync($"Node {victim} exited with code 137");
        await Patience.UntilAsync(() => site.ProcessIdsAsync(), ready => ready.Length == 2 && !ready.Contains(victim));
        Assert.Contains("fermata.pool.restarts", (await site.GetAsync("/api/telemetry")).Text);
    }

    [Fact]
    public async Task ProcessDiesBeforeItsFirstByte_PageIsRetriedOnAnother_ButOnlyOnce()
    {
        await using var site = await world.StartAsync(new());
        await site.GetAsync($"/slow/{_id}");
        var hole = world.Backend[$"hole-{_id}"];

        // A frozen process takes the call and sends nothing.
        var processes = await site.ProcessIdsAsync();
        Array.ForEach(processes, Processes.Freeze);
        var reply = await (await site.BeginAsync($"/slow/{_id}")).ReadUntilAsync("</footer>");
        var first = (await Patience.UntilAsync(site.BusyProcessIdsAsync, busy => busy.Length == 1))[0];
        Processes.Thaw(processes.Single(pid => pid != first));
        Processes.Kill(first);
        (await reply.FinishAsync()).AssertWhole();
        Assert.Equal(("hole:", 2), (reply.TextOf("#hole"), hole.Calls));

        processes = await Patience.UntilAsync(
            () => site.ProcessIdsAsync(),
            ready => ready.Length == 2 && !ready.Contains(first)
        );
        Array.ForEach(processes, Processes.Freeze);
        reply = await site.BeginAsync($"/slow/{_id}");
        first = (await Patience.UntilAsync(site.BusyProcessIdsAsync, busy => busy.Length == 1))[0];
        Processes.Kill(first);
        Processes.Kill(
            (await Patience.UntilAsync(site.BusyProcessIdsAsync, busy => busy is [var second] && second != first))[0]
        );
        Assert.EndsWith("</script></body></html>", (await reply.FinishAsync()).Text);
        Assert.Equal((false, 2), (reply.IsWhole, hole.Calls));
    }

    [Fact]
    public async Task ProcessDiesInMidPage_NoSecondDocument_AndTheBrowserFetchesTheHoles()
    {
        await using var site = await world.StartAsync(new() { Settings = { ["Fermata__Pool__Size"] = "1" } });
        var hole = world.Backend[$"hole-{_id}"].Hold();
        var reply = await (await site.BeginAsync($"/held/{_id}", "Accept-Encoding: gzip")).ReadUntilAsync(">nobody<");
        await using var tab = await world.OpenAsync(site, $"/held/{_id}", "ada");
        await tab.SeesAsync("#visitor", "ada");
        await tab.CountsAsync("#layout-counter");

        Processes.Kill((await site.BusyProcessIdsAsync()).Single());
        Assert.EndsWith("</body></html>", (await reply.FinishAsync()).Text);
        Assert.Equal((false, 2), (reply.IsWhole, reply.Text.Split("<!DOCTYPE").Length));
        hole.Release();

        await tab.SeesAsync("#hole", "hole:");
        await tab.CountsAsync("#hole-counter");
        await tab.CountsAsync("#layout-counter", to: 2);
        Assert.Equal(1, tab.Loads);
    }

    [Fact]
    public async Task ProcessDiesDuringAnAction_ItIsNotRunAgain()
    {
        await using var site = await world.StartAsync(new());
        var action = world.Backend[$"action-{_id}"].Hold();
        var posted = site.PostAsync($"/form/{_id}", Forms.From(await site.GetAsync($"/form/{_id}"), ("do", "forget")));
        await action.CalledAsync();
        Processes.Kill((await Patience.UntilAsync(site.BusyProcessIdsAsync, busy => busy.Length == 1))[0]);

        Assert.Equal((HttpStatusCode.ServiceUnavailable, 1), ((await posted).Status, action.Calls));
    }

    [Fact]
    public async Task ComponentLoopsForEver_ItsProcessIsReplaced_AndTheDocumentEnds()
    {
        await using var site = await world.StartAsync(
            new() { Settings = { ["Fermata__Pool__HangTimeout"] = "00:00:01.5" } }
        );
        var reply = site.GetAsync("/misbehave?do=loop");
        var looping = await LoopingProcessAsync(site);

        await site.Log.WaitForAsync($"Node {looping} did not answer");
        await Processes.GoneAsync([looping]);
        Assert.EndsWith("</body></html>", (await reply).Text);
        await Patience.UntilAsync(() => site.GetAsync("/instant"), next => next.IsWhole);
    }

    [Fact]
    public async Task ComponentLeaks_ReplacementIsWarmFirst_AndRunningRendersFinish()
    {
        await using var site = await world.StartAsync(
            new() { Settings = { ["Fermata__Pool__Size"] = "1", ["Fermata__Pool__MemoryLimitMegabytes"] = "220" } }
        );
        var bloated = (await site.ProcessIdsAsync()).Single();
        var hole = world.Backend[$"hole-{_id}"].Hold();
        var running = site.GetAsync($"/held/{_id}");
        await hole.CalledAsync();

        (await site.GetAsync("/misbehave?do=leak")).AssertWhole();
        await Patience.UntilAsync(
            () => site.ProcessIdsAsync(process => (string?)process["state"] == "draining"),
            draining => draining.Contains(bloated)
        );
        Assert.Single(await site.ProcessIdsAsync());
        hole.Release();

        (await running).AssertWhole();
        await Processes.GoneAsync([bloated]);
        await site.Log.WaitForAsync($"Node {bloated} holds .* MB, over Fermata:Pool:MemoryLimitMegabytes");
    }

    [Fact]
    public async Task WorkerIsKilled_AlsoWhileNodeLoops_NothingIsLeftBehind()
    {
        using var temporary = new Scratch();
        await using var site = await world.StartAsync(
            new() { Settings = { ["TMPDIR"] = temporary.Folder, ["Fermata__Pool__HangTimeout"] = "00:10:00" } }
        );
        var processes = await site.ProcessIdsAsync();
        using var reply = await site.BeginAsync("/misbehave?do=loop");
        await LoopingProcessAsync(site);

        Processes.Kill(site.WorkerId);
        await Processes.GoneAsync(processes);
        Assert.Empty(Directory.GetDirectories(temporary.Folder, "fermata-*"));
    }

    [Fact]
    public async Task Shutdown_FinishesRunningPages_EndsTheRest_AndLeavesNothing()
    {
        using var temporary = new Scratch();
        await using var site = await world.StartAsync(new() { Settings = { ["TMPDIR"] = temporary.Folder } });
        var processes = await site.ProcessIdsAsync();
        var (quick, stuck) = (world.Backend[$"hole-{_id}"].Hold(), world.Backend[$"hole-{_id}-stuck"].Hold());
        var (finishing, cut) = (site.GetAsync($"/held/{_id}"), site.GetAsync($"/held/{_id}-stuck"));
        await Task.WhenAll(quick.CalledAsync(), stuck.CalledAsync());

        var stopping = site.DisposeAsync();
        await site.Log.WaitForAsync("Stopping, with 2 renders");
        quick.Release();

        (await finishing).AssertWhole();
        Assert.EndsWith("</body></html>", (await cut).Text);
        await stopping;
        Assert.Equal(0, await site.WorkerExited);
        Assert.DoesNotContain(processes, Processes.IsRunning);
        Assert.Empty(Directory.GetFileSystemEntries(temporary.Folder));
    }

    private static async Task<int> LoopingProcessAsync(RunningSite site) =>
        int.Parse((await site.Log.WaitForAsync(@"looping in \d+")).Split(' ')[^1], CultureInfo.InvariantCulture);
}
