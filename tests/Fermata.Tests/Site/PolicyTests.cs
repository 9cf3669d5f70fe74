using System.Text.RegularExpressions;

namespace Fermata.Tests.Site;

public sealed class PolicyTests(World world)
{
    [Theory]
    [InlineData(null)]
    [InlineData("Googlebot/2.1")]
    public async Task StoredScript_RunsNeitherInAShellNorInAHole_WhileTheAuthorsOwnDoes(string? userAgent)
    {
        await using var tab = await world.NewTabAsync((await world.LabAsync()).Url, userAgent: userAgent);
        await tab.Page.GotoAsync("/stored-script");
        await Expect(tab["main > #hole script, main > #shell script"]).ToHaveCountAsync(6);
        await tab.CountsAsync("#layout-counter");

        Assert.Equal(
            "declared",
            await tab.Page.EvaluateAsync<string>("['declared', 'ran'].filter(name => name in window).join()")
        );
        Assert.True(tab.Problems.Count(problem => problem.Contains("Content Security Policy")) >= 6);
    }

    [Fact]
    public async Task CachedShell_HasFixedHashesAndAFreshNonce()
    {
        var site = await world.LabAsync();
        var (first, second) = (await site.GetAsync("/instant"), await site.GetAsync("/instant"));
        var policies = new[] { first, second }.Select(reply => reply.Header("Content-Security-Policy")!).ToList();

        Assert.Matches("script-src 'self' 'nonce-[^' ]{24}'( 'sha256-[^' ]+')+$", policies[0]);
        Assert.NotEqual(policies[0], policies[1]);
        Assert.Single(policies.Select(policy => Regex.Replace(policy, "'nonce-[^']+'", "")).Distinct());
        Assert.Equal(
            ("nosniff", "strict-origin-when-cross-origin"),
            (first.Header("X-Content-Type-Options"), first.Header("Referrer-Policy"))
        );
    }

    [Fact]
    public async Task Settings_AddSources_OrTurnThePolicyOff()
    {
        await using var added = await world.StartAsync(
            new()
            {
                Settings =
                {
                    ["Fermata__Csp__Sources"] =
                        "script-src https://a.example; font-src https://b.example; frame-ancestors 'none'",
                },
            }
        );
        var policy = (await added.GetAsync("/")).Header("Content-Security-Policy");
        Assert.Contains(
            "frame-ancestors 'none'; font-src 'self' https://b.example; script-src 'self' https://a.example 'sha256-",
            policy
        );

        await using var off = await world.StartAsync(new() { Settings = { ["Fermata__Csp__Enabled"] = "false" } });
        Assert.Null((await off.GetAsync("/instant")).Header("Content-Security-Policy"));
    }
}
