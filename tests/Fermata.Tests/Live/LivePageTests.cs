using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Fermata.Cli;
using Fermata.Tests.Data;
using Microsoft.EntityFrameworkCore;

namespace Fermata.Tests.Live;

[Collection(Lanes.OwnSites)]
public sealed class LivePageTests(World world, TwoShops shop) : IClassFixture<TwoShops>
{
    private readonly string _id = World.NewId();

    private Backend.Key Value => world.Backend[_id];

    [Fact]
    public async Task SaveOnAnotherInstance_ShowsInTheShellAndInAHole_OfJustTheTabsThatReadIt()
    {
        await using var reader = await LiveTab.OpenAsync(world, shop.B, "/live/story/11", "1");
        await using var other = await LiveTab.OpenAsync(world, shop.B, "/live/story/12", "2");
        await reader.SeesAsync("Ware 11 tenant 1: 0 of 100");

        await shop.A.PostAsync("/api/stories/111", null);
        await reader.SeesAsync("Ware 11 tenant 1: 1 of 100");
        await shop.A.PostAsync("/api/wares/11/renamed", null);
        await reader.SeesAsync("renamed tenant 1: 1 of 100");

        Assert.Equal((1, 0, 1), (reader.Tab.Loads, other.Refreshes, other.Questions));
        reader.Tab.AssertClean();
    }

    [Fact]
    public async Task OnFunctions_TheTabAsksAtIntervals_AndFollowsAPageWithNoShell()
    {
        var settings = new Dictionary<string, string?>(shop.Setup.Settings)
        {
            ["Fermata__Live__Interval"] = "00:00:00.3",
        };
        await using var site = await world.StartAsync(shop.Setup with { OnKestrel = false, Settings = settings });
        await using var tab = await LiveTab.OpenAsync(world, site, "/live/bare/13");
        await tab.AskedAsync(3);
        Assert.Equal(0, tab.Refreshes);

        await shop.A.PostAsync("/api/wares/13/polled", null);

        await tab.SeesAsync("polled");
        tab.Tab.AssertClean();
    }

    [Fact]
    public async Task ChangeDuringTheRender_IsNotLost()
    {
        Value.Hold().Value = "old";
        var opening = OpenTaggedAsync();
        await Value.CalledAsync();
        await ChangeAsync("new");
        Value.Release();

        await using var tab = await opening;
        await tab.SeesAsync("new");
    }

    [Fact]
    public async Task Refresh_KeepsTypingFocusSelectionScrollAndADialog()
    {
        const string State =
            "[scrollY, document.activeElement.value, document.activeElement.selectionEnd, document.querySelector('dialog').open].join()";
        await using var tab = await OpenTaggedAsync();
        // The heading is empty at first. If it grew later, the browser would scroll to make up for that.
        await tab.Tab.Page.AddStyleTagAsync(new() { Content = "h1 { height: 40px }" });
        await Expect(tab.Tab["h1:visible"]).ToBeVisibleAsync();
        await tab.Tab.Page.EvaluateAsync("document.querySelector('dialog').showModal(); scrollTo(0, 700)");
        await tab.Tab.Page.Keyboard.TypeAsync("half a thought");
        await tab.Tab.Page.Keyboard.PressAsync("ArrowLeft");
        var before = await tab.Tab.Page.EvaluateAsync<string>(State);

        await ChangeAsync("new");

        await tab.SeesAsync("new");
        Assert.EndsWith(",half a thought,13,true", before);
        Assert.Equal(before, await tab.Tab.Page.EvaluateAsync<string>(State));
    }

    [Theory]
    [InlineData("fails")]
    [InlineData("redirects")]
    public async Task RefreshFailsOrIsRefused_ThePageStays_AndALaterOneShows(string how)
    {
        Value.Value = "old";
        await using var tab = await OpenTaggedAsync();
        await tab.SeesAsync("old");
        Value.Fails = how == "fails";
        await tab.Tab.Page.EvaluateAsync($"document.cookie = 'name={(Value.Fails ? "in" : "out")}; path=/'");

        await ChangeAsync("new");
        await Value.CalledAsync(3);
        Assert.Equal("old", await tab.Tab["h1"].TextContentAsync());

        Value.Fails = false;
        await tab.Tab.Page.Context.ClearCookiesAsync();
        await tab.SeesAsync("new");
        Assert.Equal(1, tab.Tab.Loads);
    }

    [Fact]
    public async Task RowIsDeleted_ThePageStaysWhileItHoldsTyping()
    {
        await using var tab = await LiveTab.OpenAsync(world, shop.B, "/live/bare/14");
        await tab.AskedAsync();
        await tab.Tab["input"].FillAsync("unsent");
        await using var db = shop.Open();
        await db.Wares.Where(ware => ware.Id == 14).ExecuteDeleteAsync();

        await tab.Tab.AnsweredAsync("/live/bare/14", () =>
            shop.A.PostJsonAsync("/_fermata/revalidate", """{"paths":["/live/bare/14"]}""")
        );
        await shop.PollsAsync(2);
        await Expect(tab.Tab["input"]).ToHaveValueAsync("unsent");

        await tab.Tab["input"].FillAsync("");
        await tab.Tab["input"].BlurAsync();
        await Expect(tab.Tab["h1"]).ToContainTextAsync("not found", new() { IgnoreCase = true });
    }

    // As in Turbo, where a late refresh undid a navigation.
    [Fact]
    public async Task VisitorLeavesDuringARefresh_TheyStayAway_AndNothingMoreIsAsked()
    {
        await using var tab = await OpenTaggedAsync();
        await tab.AskedAsync();
        Value.Hold();
        await ChangeAsync("late");
        await Value.CalledAsync(2);

        await tab.Tab.Page.EvaluateAsync("router.push('/')");
        Value.Release();
        await shop.PollsAsync(2);

        await tab.SeesAsync("No data");
        Assert.Equal(1, tab.Questions);
    }

    [Fact]
    public async Task ActionIsUnderWay_TheRefreshWaits()
    {
        var action = world.Backend[$"{_id}-action"].Hold();
        await using var tab = await OpenTaggedAsync();
        await tab.AskedAsync();
        await tab.Tab["[name=key]"].FillAsync($"{_id}-action");
        await tab.Tab["[name=key]"].PressAsync("Enter");
        await action.CalledAsync();

        await ChangeAsync("new");
        await shop.PollsAsync(3);
        action.Release();

        await tab.SeesAsync("new");
        Assert.Equal(0, tab.Refreshes);
    }

    [Fact]
    public async Task HiddenTab_AsksNothing_AndCatchesUp()
    {
        await using var tab = await OpenTaggedAsync();
        await tab.AskedAsync();
        await tab.HideAsync(true);

        await ChangeAsync("new");
        await shop.PollsAsync(3);
        Assert.Equal((1, 0), (tab.Questions, tab.Refreshes));

        await tab.HideAsync(false);
        await tab.SeesAsync("new");
    }

    // Turbo has refreshed once for each write, and then, with a debounce, not at all while they went on.
    [Fact]
    public async Task SteadyWrites_ShowWhileTheyGoOn_InFewerRefreshes_AndEndOnTheLast()
    {
        await using var tab = await OpenTaggedAsync();
        var writes = 0;
        await Patience.RepeatAsync(() => ChangeAsync($"{++writes}"), until: () => tab.Refreshes >= 3);

        await tab.SeesAsync($"{writes}");
        Assert.True(tab.Refreshes < writes, $"{tab.Refreshes} refreshes for {writes} writes");
    }

    [Fact]
    public async Task Deployment_ReloadsTheTabAtItsNextChange_ButNotWhileItHoldsTyping()
    {
        await using var tab = await OpenTaggedAsync();
        await tab.AskedAsync();
        await tab.Tab["[name=key]"].FillAsync("unsent");
        await tab.Tab.Page.RouteAsync("**/*_fermata=data", route =>
            route.FulfillAsync(new() { ContentType = "text/x-component", Body = "{\"build\":\"next\"}\n" })
        );

        await tab.Tab.AnsweredAsync("_fermata=data", () => ChangeAsync("new"));
        await shop.PollsAsync(2);
        Assert.Equal(1, tab.Tab.Loads);

        await tab.Tab["[name=key]"].FillAsync("");
        await tab.Tab["[name=key]"].BlurAsync();
        await tab.SeesAsync("new");
        Assert.Equal(2, tab.Tab.Loads);
    }

    [Fact]
    public async Task Token_ShowsNothing_AndOneThatIsAlteredOnlyLeadsToARefresh()
    {
        var token = await TokenAsync(shop.A, "/live/story/15");
        var altered = token[..40] + (token[40] == 'A' ? 'B' : 'A') + token[41..];

        Assert.DoesNotContain(
            "wares",
            System.Text.Encoding.Latin1.GetString(System.Buffers.Text.Base64Url.DecodeFromChars(token))
        );
        foreach (var wrong in (string[])[altered, "", "?", token[..50]])
        {
            Assert.NotNull((await AskAsync(shop.A, wrong))["seen"]);
        }

        var tooLong = await shop.A.PostAsync("/_fermata/live", new StringContent(new string('a', 20_000)));
        Assert.Equal(HttpStatusCode.RequestEntityTooLarge, tooLong.Status);
    }

    [Fact]
    public async Task WaitingTabs_AreBounded_TakeNoPlaceFromPages_AndDoNotDelayAStop()
    {
        var settings = new Dictionary<string, string?>(shop.Setup.Settings)
        {
            ["Fermata__InstanceMegabytes"] = "128",
            ["Fermata__Pool__MemoryLimitMegabytes"] = "500",
            ["Fermata__Pool__RendersPerProcess"] = "8",
        };
        await using var site = await world.StartAsync(shop.Setup with { Settings = settings });
        var token = await TokenAsync(site, "/live/bare/16");

        var questions = Enumerable.Range(0, 700).Select(_ => AskAsync(site, token)).ToList();
        Assert.Equal(5000, (int)(await await Task.WhenAny(questions))["intervalMs"]!);
        await Patience.UntilAsync(() => questions.Count(question => question.IsCompleted) >= 20);
        (await site.GetAsync("/live/bare/16")).AssertWhole();
        ChildProcess.Signal(site.WorkerId, 15);

        // One that had been held to its end would be told to ask again at once.
        Assert.All(await Task.WhenAll(questions), answer => Assert.Equal(5000, (int)answer["intervalMs"]!));
    }

    [Fact]
    public async Task PageThatIsNotLive_HasNoTokenAndLoadsNoneOfTheCode()
    {
        var page = await shop.A.GetAsync("/wares/17");
        var scripts = Regex
            .Matches(page.Text, @"/_fermata/assets/[\w.-]+\.js")
            .Select(script => script.Value)
            .Distinct();

        Assert.DoesNotContain("7fffffff", page.Text);
        Assert.NotEmpty(scripts);
        Assert.All(await Task.WhenAll(scripts.Select(script => shop.A.GetAsync(script))), script =>
            Assert.DoesNotContain("_fermata/live", script.Text)
        );
    }

    private static async Task<string> TokenAsync(RunningSite site, string path) =>
        Regex
            .Match((await site.GetAsync($"{path}?_fermata=data", "Cookie: name=5")).Text, "\"token\":\"(.+)\"")
            .Groups[1]
            .Value;

    private static async Task<JsonNode> AskAsync(RunningSite site, string token) =>
        JsonNode.Parse((await site.PostAsync("/_fermata/live", new StringContent(token))).Text)!;

    private Task<LiveTab> OpenTaggedAsync() => LiveTab.OpenAsync(world, shop.B, $"/live/tagged/{_id}");

    private Task ChangeAsync(string value)
    {
        Value.Value = value;
        return shop.A.InvalidateAsync(_id);
    }
}
