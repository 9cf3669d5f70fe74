using System.Text.Json.Nodes;
using Fermata.Cli;

namespace Fermata.Tests.Pool;

[Collection(Lanes.Failures)]
public sealed class StartTests(World world)
{
    [Fact]
    public async Task ByDefault_ASecondProcessStartsOnlyWhenTheFirstIsFull()
    {
        await using var site = await world.StartAsync(
            new()
            {
                AwaitReady = false,
                Settings =
                {
                    ["Fermata__Pool__Size"] = null,
                    ["Fermata__InstanceMegabytes"] = "2048",
                    ["Fermata__Pool__RendersPerProcess"] = "2",
                },
            }
        );
        await site.Log.WaitForAsync(@"Node \d+ is ready");
        Assert.Single(await site.ProcessIdsAsync(_ => true));

        var id = World.NewId();
        var data = world.Backend[id].Hold();
        var held = Enumerable
            .Range(0, 3)
            .Select(_ => site.PostJsonAsync("/_fermata/render/Slow?mode=stream", $$"""{"name":"{{id}}"}"""))
            .ToList();
        await site.Log.WaitForAsync(@"Node \d+ is ready", 2);
        data.Release();
        Assert.All(await Task.WhenAll(held), reply => Assert.Contains("<p>value:</p>", reply.Text));
    }

    [Theory]
    [InlineData("missing", "could not be run: No such file.*Fermata:Pool:NodePath")]
    [InlineData("not executable", "could not be run: Permission denied")]
    [InlineData("too old", @"Node 18\.0\.0 is too old")]
    [InlineData("throws", @"exited with code 1.*holes\.jsx:\d+.*the lab throws on import")]
    [InlineData("hangs", "not ready within Fermata:Pool:StartTimeout")]
    public async Task NodeCannotStart_TheCauseIsReported_AndStartsAreRepeated(string fault, string cause)
    {
        using var scratch = new Scratch()
            .With("plain", "")
            .With("old.cjs", "Object.defineProperty(process.versions, 'node', { value: '18.0.0' })");
        var setup = new SiteSetup { AwaitReady = false, Settings = { ["Fermata__Pool__Size"] = "1" } };
        var (name, value) = fault switch
        {
            "missing" => ("Fermata__Pool__NodePath", scratch["nothing"]),
            "not executable" => ("Fermata__Pool__NodePath", scratch["plain"]),
            "too old" => (
                "Fermata__Pool__NodePath",
                scratch.Script("old", $"exec '{Workspace.Node}' --require '{scratch["old.cjs"]}' \"$@\"")
            ),
            "throws" => ("LAB_IMPORT", "throws"),
            _ => ("Fermata__Pool__NodePath", scratch.Script("silent", "exec sleep 60")),
        };
        setup.Settings[name] = value;
        setup.Settings["Fermata__Pool__StartTimeout"] = fault == "hangs" ? "00:00:00.3" : null;
        await using var site = await world.StartAsync(setup);

        await site.Log.WaitForAsync($"^error: Node failed to start.*{cause}", times: 2);
        Assert.Matches($"(?s){cause}", (string?)(await site.StatusAsync())["pool"]!["failure"]);
        var ready = await site.GetAsync("/_fermata/ready");
        Assert.Equal(HttpStatusCode.ServiceUnavailable, ready.Status);
        Assert.StartsWith("Node failed to start", (string?)JsonNode.Parse(ready.Text)!["detail"]);
        Assert.Equal(HttpStatusCode.OK, (await site.GetAsync("/_fermata/health")).Status);
    }

    [Fact]
    public async Task StartsKeepFailing_TheyBackOff_AndThePoolRecovers()
    {
        using var scratch = new Scratch();
        var node = scratch.Script("node", $"[ -e '{scratch["mended"]}' ] && exec '{Workspace.Node}' \"$@\"; exit 3");
        await using var site = await world.StartAsync(
            new()
            {
                AwaitReady = false,
                Settings = { ["Fermata__Pool__Size"] = "1", ["Fermata__Pool__NodePath"] = node },
            }
        );

        foreach (var pause in (string[])["0.25", "0.5", "1"])
        {
            await site.Log.WaitForAsync($"next start is in {pause} s");
        }

        scratch.With("mended", "");
        await site.Log.WaitForAsync(@"Node \d+ is ready");
        (await site.GetAsync("/instant")).AssertWhole();
    }

    [Fact]
    public async Task NoNodeAtAll_StoredPagesAndAssetsAreServed_AndHolesShowTheErrorUi()
    {
        var setup = new SiteSetup();
        await using (var before = await world.StartAsync(setup))
        {
            await Task.WhenAll(before.GetAsync("/"), before.GetAsync("/instant"));
            await Patience.UntilAsync(() => before.BlobNamesAsync("shells/"), names => names.Count == 2);
        }

        await using var site = await world.StartAsync(
            setup with
            {
                AwaitReady = false,
                Settings = new() { ["Fermata__Pool__NodePath"] = "/no/such/node" },
            }
        );
        (await site.GetAsync("/")).AssertWhole();
        var unknown = await site.GetAsync("/products/1");
        Assert.Equal((HttpStatusCode.ServiceUnavailable, "2"), (unknown.Status, unknown.Header("Retry-After")));

        await using var tab = await world.OpenAsync(site, "/instant");
        await tab.SeesAsync(".error", "The hole failed");
        await tab.CountsAsync("#layout-counter");
        Assert.Equal(1, tab.Loads);
    }
}
