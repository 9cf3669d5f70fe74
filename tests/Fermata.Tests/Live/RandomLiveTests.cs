using Fermata.Tests.Data;

namespace Fermata.Tests.Live;

[Collection(Lanes.OwnSites)]
public sealed class RandomLiveTests(World world, TwoShops shop) : IClassFixture<TwoShops>
{
    [Fact]
    public Task RandomWritesTabsOutagesAndRestarts_EachTabEndsAsAFreshLoad_AndSeesOnlyItsTenant() => RunAsync(seed: 1);

    [Fact(Explicit = true)]
    public async Task TheSame_WithMoreSeeds()
    {
        for (var seed = 2; seed <= 9; seed++)
        {
            await RunAsync(seed);
        }
    }

    private async Task RunAsync(int seed)
    {
        var random = new Random(seed);
        var steps = new List<string>();
        var settings = new Dictionary<string, string?>(shop.Setup.Settings)
        {
            ["Fermata__Live__Interval"] = "00:00:01",
        };
        var setup = shop.Setup with { Port = TestPorts.Take(), Settings = settings };
        RunningSite[] sites = [shop.A, await world.StartAsync(setup)];
        var tabs = new List<(LiveTab Tab, int Tenant, int Site)>();
        string SomePage() => $"/live/story/{random.Next(20, 23)}";

        try
        {
            for (var index = 0; index < 4; index++)
            {
                var tenant = 1 + (index / 2);
                tabs.Add(
                    (await LiveTab.OpenAsync(world, sites[index % 2], SomePage(), $"{tenant}"), tenant, index % 2)
                );
                await tabs[^1]
                    .Tab.Tab.Page.EvaluateAsync(
                        $"new MutationObserver(() => /tenant [^{tenant}]/.test(document.body.innerText) && console.error('another tenant')).observe(document, {{ subtree: true, childList: true, characterData: true }})"
                    );
            }

            for (var step = 0; step < 45; step++)
            {
                var (tab, tenant, _) = tabs[random.Next(tabs.Count)];
                var site = sites[random.Next(2)];
                var number = random.Next(20, 23);
                (string Name, Func<Task> Run)[] moves =
                [
                    ("rename", () => site.PostAsync($"/api/wares/{number}/{seed}-{step}", null)),
                    ("react", () => site.PostAsync($"/api/stories/{number}{tenant}", null)),
                    ("add", () => site.PostAsync($"/api/stories/{(seed * 10_000) + step}?tenant={tenant}", null)),
                    ("go", () => GoAsync(tab, SomePage())),
                    ("hide", () => tab.HideAsync(random.Next(2) == 0)),
                    ("offline", () => tab.Tab.Page.Context.SetOfflineAsync(random.Next(3) == 0)),
                    ("outage", () => Task.FromResult(shop.Storage.IsDown = random.Next(3) == 0)),
                    ("poll", () => shop.Storage.IsDown ? Task.CompletedTask : shop.PollsAsync(1)),
                ];
                var (name, run) = step switch
                {
                    15 => ("restart", RestartAsync),
                    30 when seed % 2 == 1 => ("new log", NewLogAsync),
                    _ => moves[random.Next(moves.Length)],
                };
                steps.Add(name);
                await run();
            }

            shop.Storage.IsDown = false;
            foreach (var (tab, _, _) in tabs)
            {
                await tab.Tab.Page.Context.SetOfflineAsync(false);
                await tab.HideAsync(false);
            }

            foreach (var (tab, tenant, _) in tabs)
            {
                var wanted = await TruthAsync(int.Parse(tab.Tab.Page.Url[^2..], null), tenant);
                await Patience.UntilAsync(
                    async () =>
                        $"{await tab.Tab["h1"].TextContentAsync()}, for {wanted} after {seed}: {string.Join(' ', steps)}",
                    seen => seen.StartsWith($"{wanted},", StringComparison.Ordinal)
                );
                Assert.DoesNotContain("another tenant", tab.Tab.Problems);
            }
        }
        finally
        {
            shop.Storage.IsDown = false;
            await Task.WhenAll(tabs.Select(tab => tab.Tab.DisposeAsync().AsTask()));
            await sites[1].DisposeAsync();
        }

        // With storage up: a write that an instance could not publish before its stop is lost, as the manual says.
        async Task RestartAsync()
        {
            shop.Storage.IsDown = false;
            await sites[1].DisposeAsync();
            await shop.A.PostAsync($"/api/wares/21/while-down-{seed}", null);
            sites[1] = await world.StartAsync(setup);
        }

        Task NewLogAsync()
        {
            shop.Storage.IsDown = false;
            return shop.A.Blobs.DeleteBlobIfExistsAsync("invalidations.json");
        }
    }

    /// <summary>Online, as a navigation that fails leaves the site for the browser's own error page.</summary>
    private static async Task GoAsync(LiveTab tab, string path)
    {
        await tab.Tab.Page.Context.SetOfflineAsync(false);
        await tab.Tab.Page.EvaluateAsync("path => router.push(path)", path);
    }

    /// <summary>What a fresh load shows, from an instance that has heard of every write.</summary>
    private async Task<string> TruthAsync(int number, int tenant)
    {
        await using var db = shop.Open();
        var name = (await db.Wares.FindAsync(number))!.Name;
        var page = await Patience.UntilAsync(
            () => shop.A.GetAsync($"/live/story/{number}", $"Cookie: name={tenant}", "User-Agent: Googlebot"),
            reply => reply.TextOf("h1")?.StartsWith($"{name} ", StringComparison.Ordinal) == true
        );
        return page.TextOf("h1")!;
    }
}
