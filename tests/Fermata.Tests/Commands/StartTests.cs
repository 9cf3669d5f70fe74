using System.Net.Sockets;
using System.Text.Json.Nodes;

namespace Fermata.Tests.Commands;

[Collection(Lanes.Commands)]
public sealed class StartTests(World world)
{
    [Fact]
    public async Task AppOutsideTheCheckout_Runs_StopsWithNothingLeft_AndIsNotRebuilt()
    {
        using var app = OutsideApp.Create();
        var port = TestPorts.Take(2);
        string[] arguments = ["start", "--app", ".", "--port", $"{port}", "--host", "local"];
        var environment = await NpmCommand.IsolatedAsync(world);
        int[] started;
        await using (
            var first = new NpmCommand([.. arguments, "--instances", "2", "--enableAuth"], environment, app.Folder)
        )
        {
            var url = await first.ReadyAsync(instance: 2);
            Assert.Equal(port + 1, url.Port);
            Assert.Matches(@"\n/ +shell with holes +on demand +\d+\.\d kB", first.Output.ToString());
            await using var tab = await world.NewTabAsync(url, "ada");
            await tab.Page.GotoAsync("/");
            await OutsideApp.AssertWorksAsync(tab);

            using var http = new HttpClient { BaseAddress = url };
            Assert.Equal(HttpStatusCode.Unauthorized, (await http.GetAsync("/_fermata/status")).StatusCode);
            var key = (await first.Output.WaitForAsync("^Function key: ")).Split(' ')[^1];
            var status = JsonNode.Parse(await http.GetStringAsync($"/_fermata/status?code={key}"))!;
            started =
            [
                (int)status["worker"]!["pid"]!,
                .. status["pool"]!["processes"]!.AsArray().Select(process => (int)process!["pid"]!),
            ];
        }

        Assert.DoesNotContain(started, Processes.IsRunning);
        await using var second = new NpmCommand(arguments, environment, app.Folder);
        await second.ReadyAsync();
        Assert.DoesNotMatch("Building|Installing", second.Output.ToString());
    }

    [Fact]
    public async Task PortTaken_FolderMissing_OrSettingWrong_GivesOneClearMessage()
    {
        using var taken = new TcpListener(IPAddress.Loopback, 0);
        taken.Start();
        var port = ((IPEndPoint)taken.LocalEndpoint).Port;
        var free = $"{TestPorts.Take()}";
        Assert.Equal(
            (1, $"Port {port} is taken. Stop what uses it, or choose another with --port."),
            await NpmCommand.RunAsync(["start", "--port", $"{port}"])
        );
        Assert.Equal(
            (1, "The app folder /no/such/app does not exist. Check --app."),
            await NpmCommand.RunAsync(["start", "--port", free, "--app", "/no/such/app"])
        );

        var environment = await NpmCommand.IsolatedAsync(world);
        environment["Fermata__Pool__Size"] = "0";
        var (exitCode, output) = await NpmCommand.RunAsync(["start", "--port", free, "--host", "local"], environment);
        Assert.Equal(1, exitCode);
        Assert.EndsWith(
            "Fermata failed to start. The setting Fermata:Pool:Size is '0'. It must be from 1 to 64.\nThe function app stopped while starting. The reason is above.",
            output
        );
    }

    [Fact]
    public async Task Dev_ShowsEditsWithoutAReload_AndKeepsTheRulesOfProduction()
    {
        using var app = OutsideApp.Create();
        await using var dev = new NpmCommand(
            ["dev", "--app", app.Folder, "--port", $"{TestPorts.Take()}"],
            await NpmCommand.IsolatedAsync(world)
        );
        await using var tab = await world.NewTabAsync(await dev.ReadyAsync(), "ada");
        await tab.Page.GotoAsync("/");
        await OutsideApp.AssertWorksAsync(tab);
        var loads = tab.Loads;

        // This one comes first: React remounts a component if a page that was rendered before its edit arrives after it.
        app.Edit("Tally.tsx", "Tally {count}", "Count {count}");
        await tab.SeesAsync("button", "Count 1");
        app.Edit("pages/index.tsx", "Outside", "Edited");
        await tab.SeesAsync("h1", "Edited");
        app.Edit("styles.css", "rgb(1, 1, 1)", "rgb(2, 2, 2)");
        await Expect(tab["h1"]).ToHaveCSSAsync("color", "rgb(2, 2, 2)");
        await tab.SeesAsync("button", "Count 1");
        Assert.Equal(loads, tab.Loads);

        app.Edit("pages/index.tsx", "Edited", "{cookies().get('name')}");
        await Expect(tab["pre"]).ToContainTextAsync("Wrap the component in perRequest()");
        await Expect(tab["pre"]).ToContainTextAsync("pages/index.tsx:6");

        // A tab whose error page has yet to connect to Vite when the mend is saved.
        var mended = new TaskCompletionSource();
        await using (var late = await world.NewTabAsync(new(tab.Page.Url), "ada"))
        {
            await late.Page.RouteAsync("**/@vite/client", async route =>
            {
                await mended.Task;
                await route.ContinueAsync();
            });
            await late.Page.GotoAsync("/", new() { WaitUntil = Microsoft.Playwright.WaitUntilState.Commit });
            await late.SeesAsync("h1", "This page cannot be rendered");
            app.Edit("pages/index.tsx", "{cookies().get('name')}", "Mended");
            await tab.SeesAsync("h1", "Mended");
            mended.SetResult();
            await late.SeesAsync("h1", "Mended");
        }

        await tab.HydratedAsync("button");

        // A hole that moves to another file keeps its name.
        app.With(
            "Name.tsx",
            """import { perRequest } from "@fermata/react/server"; export const Name = perRequest("name", () => <p>Moved</p>);"""
        );
        app.Edit("pages/index.tsx", "const Name =", "import { Name } from '../Name'; //");
        await tab.SeesAsync("p", "Moved");

        // Through Site.cs: its sign-in opens a protected page that did not exist at the start.
        app.With(
            "pages/account.tsx",
            "export const authorize = true;\nexport default function Page() { return <h1>Account</h1>; }"
        );
        var api = tab.Page.APIRequest;
        await Patience.UntilAsync(
            () => api.GetAsync("/account", new() { MaxRedirects = 0 }),
            response => response.Status == 302
        );
        Assert.Contains(
            "<h1>Account</h1>",
            await (
                await api.PostAsync("/api/sign-in", new() { Form = api.CreateFormData().Set("name", "Ada") })
            ).TextAsync()
        );
    }
}
