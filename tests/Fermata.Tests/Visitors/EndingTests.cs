namespace Fermata.Tests.Visitors;

[Collection(Lanes.Failures)]
public sealed class EndingTests(World world)
{
    private readonly string _id = World.NewId();

    [Fact]
    public async Task WhateverComponentsWaitOn_TheDocumentEndsWhole()
    {
        await using var site = await world.StartAsync(
            new()
            {
                App = World.ApartApp,
                Settings = { ["Fermata__RenderTimeout"] = "00:00:03", ["Fermata__Pool__Size"] = "1" },
            }
        );
        string[] waits = ["promise", "stream", "iterator", "blob", "client", "above"];
        Assert.All(await Task.WhenAll(waits.Select(wait => site.GetAsync($"/stuck/{wait}"))), reply =>
            reply.AssertWhole()
        );
        await site.IdleAsync();
        Assert.DoesNotMatch("not finished by its deadline|cut short", site.Log.ToString());
    }

    [Fact]
    public async Task ProcessStandsStillPastTheDeadline_TheDocumentIsEnded_NotCutOff()
    {
        await using var site = await world.StartAsync(
            new()
            {
                Settings =
                {
                    ["Fermata__RenderTimeout"] = "00:00:03",
                    ["Fermata__Pool__Size"] = "1",
                    ["Fermata__Pool__HangTimeout"] = "00:10:00",
                },
            }
        );
        world.Backend[$"hole-{_id}"].Hold();
        var reply = await (await site.BeginAsync($"/held/{_id}", "Accept-Encoding: gzip")).ReadUntilAsync(">nobody<");
        Processes.Freeze((await site.ProcessIdsAsync()).Single());
        Assert.EndsWith("</body></html>", (await reply.FinishAsync()).Text);
    }

    [Fact]
    public async Task ProcessIsLostBeforeAnActionReachesIt_AnotherRunsItOnce()
    {
        await using var site = await world.StartAsync(
            new() { Settings = { ["Fermata__Pool__HangTimeout"] = "00:10:00" } }
        );
        var form = Forms.From(await site.GetAsync($"/form/{_id}"), ("do", "forget"));
        await site.IdleAsync();
        var processes = await site.ProcessIdsAsync();
        Array.ForEach(processes, Processes.Freeze);
        var posted = site.PostAsync($"/form/{_id}", form);
        var first = (await Patience.UntilAsync(site.BusyProcessIdsAsync, busy => busy.Length == 1))[0];
        Processes.Thaw(processes.Single(pid => pid != first));
        Processes.Kill(first);

        (await posted).AssertWhole();
        Assert.Equal(1, world.Backend[$"action-{_id}"].Calls);
    }

    [Fact]
    public async Task ConnectionIsLostWhileTheProcessLives_TheLogSaysSo()
    {
        await using var site = await world.StartAsync(new() { Settings = { ["Fermata__Pool__Size"] = "1" } });
        await site.GetAsync("/misbehave?do=disconnect");
        await site.Log.WaitForAsync(@"The connection to Node \d+ was lost");
        Assert.DoesNotContain("blocks its event loop", site.Log.ToString());
    }
}
