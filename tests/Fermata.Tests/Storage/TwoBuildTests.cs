namespace Fermata.Tests.Storage;

[Collection(Lanes.Failures)]
public sealed class TwoBuildTests(World world)
{
    [Fact]
    public async Task NewBuildBesideOldShells_OpenTabsKeepTheirScripts_AndMoveOverOnTheirNextStep()
    {
        using var app = new Scratch().With("layout.jsx", Scratch.Layout);
        using var next = new Scratch().With("layout.jsx", Scratch.Layout);
        var setup = new SiteSetup { Port = TestPorts.Take(), Settings = { ["Fermata__Pool__Size"] = "1" } };
        var id = World.NewId();
        await using var old = await world.StartAsync(setup with { App = Write(app, "Old", id) });
        await old.Log.WaitForAsync("assets of build .* are stored");
        var oldPage = await old.GetAsync("/");
        await using var navigating = await world.OpenAsync(old, "/");
        await using var acting = await world.OpenAsync(old, "/");
        await using var scriptless = await world.OpenAsync(old, "/", scripts: false);
        await Task.WhenAll(
            navigating.HydratedAsync("a"),
            acting.HydratedAsync("form"),
            scriptless.SeesAsync("h1", "Old")
        );

        await old.DisposeAsync();
        await using var site = await world.StartAsync(setup with { App = Write(next, "New", id) });
        var page = await site.GetAsync("/");
        Assert.Equal(("New", "fermata; fwd=miss"), (page.TextOf("h1"), page.Header("Cache-Status")));
        var oldScripts = oldPage
            .Document.QuerySelectorAll("link[rel=modulepreload]")
            .Select(link => link.GetAttribute("href")!)
            .Where(href => !page.Text.Contains(href))
            .ToList();
        Assert.NotEmpty(oldScripts);
        foreach (var script in oldScripts)
        {
            var asset = await site.GetAsync(script);
            Assert.Equal(
                (HttpStatusCode.OK, "text/javascript; charset=utf-8"),
                (asset.Status, asset.Header("Content-Type"))
            );
        }

        await navigating["a"].ClickAsync();
        await acting["button"].ClickAsync();
        await scriptless["button"].ClickAsync();
        await Task.WhenAll(
            navigating.SeesAsync("h1", "New"),
            acting.SeesAsync("h1", "New"),
            scriptless.SeesAsync("h1", "New")
        );
        Assert.EndsWith("/?next", navigating.Page.Url);
        Assert.Equal(0, world.Backend[id].Calls);

        await acting["button"].ClickAsync();
        await world.Backend[id].CalledAsync();
    }

    private static string Write(Scratch app, string name, string key) =>
        app.With(
                "title.jsx",
                $$"""
                "use client";
                export function {{name}}Title() { return <h1>{{name}}</h1>; }
                """
            )
            .With(
                "actions.js",
                $$"""
                "use server";
                export async function buy() { await fetch(`${process.env.BACKEND}/{{key}}`); }
                """
            )
            .With(
                "pages/index.jsx",
                $$"""
                import { Link } from "@fermata/react/client";
                import { buy } from "../actions.js";
                import { {{name}}Title } from "../title.jsx";
                export default function Page() {
                  return <><{{name}}Title /><Link href="/?next">Next</Link><form action={buy}><button>Buy</button></form></>;
                }
                """
            )
            .Folder;
}
