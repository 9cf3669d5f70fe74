using System.Text.RegularExpressions;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Fermata.Tests.Data;

/// <summary>Two instances on one database, whose pages have no tags.</summary>
[Collection(Lanes.Failures)]
public sealed class SavingTests(World world, TwoShops shop) : IClassFixture<TwoShops>
{
    [Fact(Explicit = true)]
    public async Task ThousandShellsOnTwoInstances_OneChange_RendersThatPageAndTheList_AndNothingElse()
    {
        string[] paths = ["/", "/wares", .. Enumerable.Range(1, 1000).Select(id => $"/wares/{id}")];
        await shop.SettleAsync();
        await VisitAllAsync();
        var renders = shop.Renders.Calls;

        await shop.A.PostAsync("/api/wares/500/changed", null);
        await shop.ShowsAsync("/wares/500", "changed");
        await shop.SettleAsync();
        await VisitAllAsync();

        // Each is rendered by one instance, or by both if its shell was young.
        Assert.InRange(shop.Renders.Calls - renders, 2, 4);

        async Task VisitAllAsync()
        {
            foreach (var site in (RunningSite[])[shop.A, shop.B])
            {
                await Parallel.ForEachAsync(paths, async (path, _) =>
                    Assert.Equal(HttpStatusCode.OK, (await site.GetAsync(path)).Status)
                );
            }
        }
    }

    [Fact]
    public async Task WriteToATableThatNoShellReads_MakesNoStorageCall()
    {
        await shop.SettleAsync();
        shop.Storage.Calls.Clear();
        for (var write = 0; write < 50; write++)
        {
            Assert.Equal(HttpStatusCode.OK, (await shop.A.PostAsync("/api/audit", null)).Status);
        }

        await shop.PollsAsync(3);
        Assert.DoesNotContain("PUT invalidations.json", shop.Storage.Calls);
        Assert.InRange(shop.Storage.Calls.Count(call => call == TwoShops.Poll), 3, 40);
    }

    [Theory]
    [InlineData("action")]
    [InlineData("redirect")]
    public async Task Writer_SeesTheChangeAtOnce_OnBothInstances(string how)
    {
        var page = await shop.A.GetAsync("/wares/2");
        await shop.B.GetAsync("/wares/2");
        var answer =
            how == "action"
                ? await shop.A.PostAsync("/wares/2", Forms.From(page, ("name", how)))
                : await shop.A.PostAsync($"/api/wares/2/{how}?redirect", null);
        var cookie = $"Cookie: {Regex.Match(answer.Header("Set-Cookie")!, "fermata-seen=[^;]+")}";
        Assert.Equal(how == "action" ? how : null, answer.TextOf("h1"));
        Assert.Equal(how, (await shop.B.GetAsync("/wares/2", cookie)).TextOf("h1"));
        Assert.Equal(how, (await shop.A.GetAsync("/wares/2", cookie)).TextOf("h1"));
    }

    [Fact]
    public async Task NotFound_EndsWhenItsRowIsInserted_AndOutlastsOtherWrites()
    {
        Assert.Equal(HttpStatusCode.NotFound, (await shop.A.GetAsync("/wares/5000")).Status);
        await shop.A.PostAsync("/api/wares/5001/other?redirect", null);
        Assert.Equal("fermata; hit", (await shop.A.GetAsync("/wares/5000")).Header("Cache-Status"));
        await shop.A.PostAsync("/api/wares/5000/new?redirect", null);
        Assert.Equal("new", (await shop.A.GetAsync("/wares/5000")).TextOf("h1"));
    }

    [Fact]
    public async Task SteadyWrites_VisitorsGetTheLastList_WhileOneRenderRuns()
    {
        // Until a write lands on a shell that has only just been made.
        await Patience.UntilAsync(
            async () =>
            {
                await shop.A.GetAsync("/wares");
                await shop.A.PostAsync($"/api/wares/1/{World.NewId()}?redirect", null);
                shop.Renders.Hold();
                var visit = shop.A.GetAsync("/wares");
                await Task.WhenAny(visit, Task.Delay(2000));
                var isStale = visit.IsCompleted && (await visit).Header("Cache-Status") == "fermata; fwd=stale";
                if (!isStale)
                {
                    shop.Renders.Release();
                }

                return isStale;
            },
            isStale => isStale
        );
        await shop.A.PostAsync("/api/wares/1/last?redirect", null);
        Assert.All(await Task.WhenAll(Enumerable.Range(0, 20).Select(_ => shop.A.GetAsync("/wares"))), reply =>
            Assert.Equal("fermata; fwd=stale", reply.Header("Cache-Status"))
        );

        shop.Renders.Release();
        await Patience.UntilAsync(
            () => shop.A.GetAsync("/wares"),
            reply => reply.TextOf("h1")!.StartsWith("last,", StringComparison.Ordinal)
        );
    }

    [Fact]
    public async Task StorageIsDown_ASaveWorks_ShowsOnItsInstance_AndReachesTheOtherLater()
    {
        await shop.ShowsAsync("/wares/7", "Ware 7");
        shop.Storage.IsDown = true;
        Assert.Equal(HttpStatusCode.NoContent, (await shop.A.PostAsync("/api/wares/7/in-outage", null)).Status);
        await Patience.UntilAsync(() => shop.A.GetAsync("/wares/7"), reply => reply.TextOf("h1") == "in-outage");

        shop.Storage.IsDown = false;
        await shop.ShowsAsync("/wares/7", "in-outage");
        await shop.SettleAsync();
    }

    [Fact]
    public async Task ProgramWithNoPages_PublishesBeforeItEnds()
    {
        await shop.ShowsAsync("/wares/8", "Ware 8");
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Configuration["AzureWebJobsStorage"] = await world.StorageAsync();
        builder.Configuration["Fermata:Storage:Container"] = shop.Setup.Container;
        builder.Services.AddDbContext<WaresDb>((services, db) => db.UseSqlite(shop.Database).UseFermata(services));
        using (var program = builder.Build())
        {
            await program.StartAsync();
            await using var scope = program.Services.CreateAsyncScope();
            var wares = scope.ServiceProvider.GetRequiredService<WaresDb>().Wares;
            await wares
                .Where(ware => ware.Id == 8)
                .ExecuteUpdateAsync(set => set.SetProperty(ware => ware.Name, "imported"));
            await program.StopAsync();
        }

        var log = await shop.A.Blobs.GetBlobClient("invalidations.json").DownloadContentAsync();
        Assert.Contains("db:wares#8", log.Value.Content.ToString());
        await shop.ShowsAsync("/wares/8", "imported");
    }

    [Fact]
    public async Task ThreeThousandUnrelatedTags_LeaveAnUntaggedPageFresh()
    {
        await shop.ShowsAsync("/", "No data");
        var tags = string.Join(',', Enumerable.Range(0, 3000).Select(number => $"\"tag-{number}\""));
        await shop.A.PostJsonAsync("/_fermata/revalidate", $$"""{"tags":[{{tags}}]}""");
        await shop.PollsAsync(10);
        await shop.SettleAsync();
        Assert.Equal("fermata; hit", (await shop.A.GetAsync("/")).Header("Cache-Status"));
        Assert.Equal("fermata; hit", (await shop.B.GetAsync("/")).Header("Cache-Status"));
    }

    [Fact]
    public async Task WriteThatBypassesEf_ShowsAtTheGreatestAge_AndDevelopmentTellsWhatAShellDependsOn()
    {
        var settings = new Dictionary<string, string?>(shop.Setup.Settings)
        {
            ["Fermata__DataMaxAge"] = "00:00:00.5",
            ["AZURE_FUNCTIONS_ENVIRONMENT"] = "Development",
            ["AzureWebJobsStorage"] = null,
        };
        await using var site = await world.OnKestrel.StartAsync(shop.Setup with { Settings = settings });
        await site.GetAsync("/wares/9");
        await site.Log.WaitForAsync("/wares/9 depends on db:wares#9");

        await using var db = shop.Open();
        await db
            .Wares.Where(ware => ware.Id == 9)
            .ExecuteUpdateAsync(set => set.SetProperty(ware => ware.Name, "untold"));
        await Patience.UntilAsync(() => site.GetAsync("/wares/9"), reply => reply.TextOf("h1") == "untold");
    }
}
