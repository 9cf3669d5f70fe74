namespace Fermata.Tests.Queries;

public sealed class KestrelQueryEndpointTests(World world) : QueryEndpointTests(world.OnKestrel);

public class QueryEndpointTests(World world)
{
    private static readonly string[] Doors =
    [
        "open",
        "members",
        "roles",
        "both",
        "paying",
        "limited",
        "limitedForAll",
        "overruled",
    ];

    private static readonly string[] Means =
    [
        "scoped",
        "suspended",
        "ambient",
        "items",
        "culture",
        "factory",
        "localization",
        "filter",
    ];

    /// <summary>The API's answer is the right one.</summary>
    [Fact]
    public async Task SeededGuardsTenantsAndRateLimits_GiveWhatMinimalApisGive()
    {
        var site = await world.FencesAsync();
        string[] visitors =
        [
            await site.SignInAsync("ada/admin"),
            await site.SignInAsync("bob/customer"),
            await site.SignInAsync("cy/clerk"),
            "Cookie: a=1",
        ];
        string[] tenants = ["red", "blue", "closed"];
        var statuses = new HashSet<int>();

        for (var seed = 0; seed < 60; seed++)
        {
            var random = new Random(seed);
            var bucket = $"Bucket: {World.NewId()}";
            foreach (var door in random.GetItems(Doors, 8))
            {
                string[] headers =
                [
                    bucket,
                    visitors[random.Next(visitors.Length)],
                    $"Tenant: {tenants[random.Next(tenants.Length)]}",
                    $"Use: {string.Join(',', Means.Where(_ => random.Next(3) == 0))}",
                    "Accept-Language: de-DE",
                ];
                var twin = await site.GetAsync(Query.Url($"Doors.{door}"), [.. headers, "Host: twin.example"]);
                var query = await site.QueryAsync($"Doors.{door}", "", headers);

                Assert.Equal(
                    (seed, door, twin.Status, twin.Text),
                    (seed, door, query.Status, query.Text.TrimStart('=').TrimEnd())
                );
                Assert.Equal(
                    "no-store, private",
                    string.Join(", ", query.Header("Cache-Control")!.Split(", ").Order())
                );
                statuses.Add((int)query.Status);
            }
        }

        Assert.Equal([200, 401, 403, 503], statuses.Order());
    }

    [Theory]
    [InlineData("Sec-Fetch-Site: cross-site")]
    [InlineData("Origin: https://elsewhere.example")]
    public async Task FromAnotherOrigin_DoesNotRun(string header)
    {
        var site = await world.FencesAsync();
        Assert.Equal(HttpStatusCode.Forbidden, (await site.QueryAsync("Desk.who", "", header)).Status);
    }

    [Fact]
    public async Task AsALinkOrAnImageAsks_DoesNotRun()
    {
        var reply = await (await world.FencesAsync()).GetAsync(Query.Url("Desk.who"));
        Assert.Equal(HttpStatusCode.BadRequest, reply.Status);
    }

    [Theory]
    [InlineData("Desk.who")]
    [InlineData("Desk.unmarked")]
    [InlineData("Desk.gone")]
    public async Task OtherTypesOrNoQuery_AreOutdated(string name)
    {
        var reply = await (await world.FencesAsync()).GetAsync(Query.Url(name), "Fermata-Query: 00000000");
        Assert.Equal(HttpStatusCode.Conflict, reply.Status);
        Assert.Contains("\"outdated\"", reply.Text);
    }

    [Theory]
    [InlineData("")]
    [InlineData("[")]
    [InlineData("{\"form\":[[\"text\",\"abc\"]]}")]
    [InlineData("[1]")]
    [InlineData("[\"abc\",2]")]
    public async Task WrongArguments_AreABadRequest(string body)
    {
        var site = await world.FencesAsync();
        using var content = new StringContent(body);
        var reply = await site.PostAsync("/_fermata/query/Desk/measure", content, Query.Header("Desk.measure"));
        Assert.Equal(HttpStatusCode.BadRequest, reply.Status);
    }

    [Theory]
    [InlineData("", "first\nline,second")]
    [InlineData("&break", "first\nline")]
    [InlineData("&fail", "first\nline,second,Desk.talk failed.")]
    public async Task InServerCode_AStreamGivesEachPart_AndAQueryIsTheVisitors(string query, string parts)
    {
        var site = await world.FencesAsync();
        var page = await site.GetAsync($"/desk/server?key={World.NewId()}{query}", await site.SignInAsync("ada/admin"));
        Assert.Equal(parts, page.TextOf("#parts")!.Split(" The log")[0]);
        Assert.Equal("ada", page.TextOf("#who"));
    }
}
