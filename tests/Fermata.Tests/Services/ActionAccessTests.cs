using System.Text.RegularExpressions;

namespace Fermata.Tests.Services;

public sealed class KestrelActionAccessTests(World world) : ActionAccessTests(world.OnKestrel);

public class ActionAccessTests(World world)
{
    private readonly string _id = World.NewId();

    [Theory]
    [InlineData("/staff/1", "#named")]
    [InlineData("/staff/1", "#inline")]
    [InlineData("/office", "#member")]
    public async Task GuardedPagesAction_RunsOnlyAtItsPage_ForWhoMaySeeThat(string path, string form)
    {
        var site = await world.RealAsync();
        var admin = await site.SignInAsync("ada/admin");
        var page = await site.GetAsync(path, admin);
        foreach (var visitor in (string[])["Cookie: a=1", await site.SignInAsync("bob/customer"), admin])
        {
            foreach (var other in (string[])["/", "/nowhere"])
            {
                Assert.Equal(
                    HttpStatusCode.NotFound,
                    (await site.PostAsync(other, Forms.From(page, form, ("text", _id)), visitor)).Status
                );
            }
        }

        await site.PostAsync(path, Forms.From(page, form, ("text", _id)));
        Assert.Equal("", await NotesAsync(site));
        Assert.Equal(
            HttpStatusCode.OK,
            (await site.PostAsync(path, Forms.From(page, form, ("text", _id)), admin)).Status
        );
        Assert.Equal(_id, await NotesAsync(site));
    }

    [Fact]
    public async Task FallbackPolicyAndOnePublicPage_InAnAppWhoseClockIsADayBehind_AnotherPagesActionIsRefusedThere_AndItsOwnRuns()
    {
        await using var site = await world.StartAsync(SiteSetup.Real("fallback", "late-clock"));
        var page = await site.GetAsync("/members", await site.SignInAsync("bob/customer"));
        Assert.Equal(HttpStatusCode.NotFound, (await site.PostAsync("/", Forms.From(page, ("text", _id)))).Status);
        var refused = await site.PostAsync("/members", Forms.From(page, ("text", _id)));
        Assert.Contains("/sign-in", refused.Header("Location"));
        Assert.Equal("", await NotesAsync(site));

        await site.PostAsync("/", Forms.From(await site.GetAsync("/"), ("do", "addNote"), ("with", _id)));
        Assert.Equal(_id, await NotesAsync(site));
    }

    [Fact]
    public async Task Script_CannotReachAGuardedActionAsAnArgument_NorOneThatNoPageImports()
    {
        var site = await world.RealAsync();
        var file = Regex.Match((await site.GetAsync("/")).Text, @"\$ACTION_ID_(\w+)#act").Groups[1].Value;
        var asArgument = new MultipartFormDataContent
        {
            { new StringContent($$"""{"id":"{{file}}#forAdmins","bound":null}"""), "\"1\"" },
            { new StringContent("""["$h1"]"""), "\"0\"" },
        };
        Assert.Equal(
            HttpStatusCode.NotFound,
            (await site.PostAsync("/", asArgument, $"Fermata-Action: {file}%23act")).Status
        );

        var unused = await site.PostAsync("/", new StringContent("[]"), $"Fermata-Action: {file}%23forNobody");
        Assert.Equal(HttpStatusCode.NotFound, unused.Status);
    }

    private async Task<string?> NotesAsync(RunningSite site) =>
        (await site.GetAsync($"/?do=notes&with={_id}")).TextOf("#result");
}
