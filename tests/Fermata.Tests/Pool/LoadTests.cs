namespace Fermata.Tests.Pool;

[Collection(Lanes.Failures)]
public sealed class LoadTests(World world)
{
    private const int Rounds = 5;

    // Side by side, because each takes a quarter of a minute.
    [Fact]
    public Task UnderSteadyLoad_KillsLoseAtMostOnePercent_AndRecyclingLosesNothing() =>
        Task.WhenAll(KillEveryThreeSecondsAsync(), ForceRecyclingAsync());

    private async Task KillEveryThreeSecondsAsync()
    {
        await using var site = await world.StartAsync(new());
        var (total, whole) = await UnderLoadAsync(site, async () =>
        {
            using var timer = new PeriodicTimer(TimeSpan.FromSeconds(3));
            for (var round = 0; round < Rounds && await timer.WaitForNextTickAsync(); round++)
            {
                Processes.Kill((await Patience.UntilAsync(() => site.ProcessIdsAsync(), ready => ready.Length > 0))[0]);
            }
        });

        Assert.True(whole >= total * 0.99, $"{whole} of {total} were whole.");
    }

    private async Task ForceRecyclingAsync()
    {
        await using var site = await world.StartAsync(
            new() { Settings = { ["Fermata__Pool__MemoryLimitMegabytes"] = "16" } }
        );
        var (total, whole) = await UnderLoadAsync(site, () =>
            Task.WhenAll(
                Task.Delay(TimeSpan.FromSeconds(3 * Rounds)),
                site.Log.WaitForAsync("is being recycled", Rounds, 3 * Patience.Limit)
            )
        );

        Assert.Equal(total, whole);
        await site.Log.WaitForAsync("as soon as it has loaded the app.* serves for 4 s more");
    }

    private static async Task<(int Total, int Whole)> UnderLoadAsync(RunningSite site, Func<Task> trouble)
    {
        var (total, whole) = (0, 0);
        var troubling = trouble();
        await Task.WhenAll(
            Enumerable
                .Range(0, 8)
                .Select(async visitor =>
                {
                    while (!troubling.IsCompleted)
                    {
                        using var reply = await site.GetAsync(
                            "/products/1",
                            $"Cookie: name=visitor-{visitor}",
                            "Accept-Encoding: gzip"
                        );
                        Interlocked.Increment(ref total);
                        Interlocked.Add(
                            ref whole,
                            reply.IsWhole && reply.Text.Contains($">visitor-{visitor}<") ? 1 : 0
                        );
                    }
                })
        );
        await troubling;
        TestContext.Current.SendDiagnosticMessage($"{whole} of {total} responses were whole.");
        return (total, whole);
    }
}
