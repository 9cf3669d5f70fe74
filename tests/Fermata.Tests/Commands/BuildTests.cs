using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Fermata.Cli;

namespace Fermata.Tests.Commands;

[Collection(Lanes.Commands)]
public sealed class BuildTests(World world)
{
    private const string Page = "export default function Page() { return null; }";
    private const string Hole =
        """import { perRequest } from "@fermata/react/server"; export const Twin = perRequest("twin", () => null);"""
        + Page;

    [Theory]
    [InlineData(@"pages/a\.tsx:2:\d+", "pages/a.tsx", "export default function Page() {\n  return <p>oops</b>;\n}")]
    [InlineData(@"pages/a\.jsx has no default export", "pages/a.jsx", "export const Page = () => null;")]
    [InlineData(
        @"Two holes are named ""twin"", in pages/[ab]\.jsx and in pages/[ab]\.jsx",
        "pages/a.jsx",
        Hole,
        "pages/b.jsx",
        Hole
    )]
    [InlineData(
        @"pages/a/\[id\]\.jsx and pages/a/\[name\]/index\.jsx match the same URLs",
        "pages/a/[id].jsx",
        Page,
        "pages/a/[name]/index.jsx",
        Page
    )]
    [InlineData(
        @"pages/\(a\)/b\.jsx and pages/b\.jsx match the same URLs",
        "pages/(a)/b.jsx",
        Page,
        "pages/b.jsx",
        Page
    )]
    [InlineData(@"pages/\[\[\.\.\.all\]\]\.jsx and pages/index\.jsx match", "pages/[[...all]].jsx", Page)]
    [InlineData(@"pages/a\.jsx imports ""next/link""\. Import \{ Link", "pages/a.jsx", "import 'next/link';" + Page)]
    [InlineData(
        @"""addon"" does not load without its native addon",
        "pages/a.jsx",
        "import 'addon';" + Page,
        "node_modules/addon/package.json",
        """{ "name": "addon", "optionalDependencies": { "addon-linux-x64": "1" } }""",
        "node_modules/addon/index.js",
        "throw new Error('Reinstall me.');"
    )]
    [InlineData(
        @"islands/A\.jsx uses Link from",
        "islands/A.jsx",
        "import { Link } from '@fermata/react/client'; export default () => <Link href='/' />;"
    )]
    [InlineData(
        @"islands/A\.jsx uses a server action from save\.js",
        "islands/A.jsx",
        "import { save } from '../save.js'; export default () => <form action={save} />;",
        "save.js",
        "'use server'; export async function save() {}"
    )]
    [InlineData(
        @"islands/A\.jsx (uses|imports).*@fermata/react/server",
        "islands/A.jsx",
        "import { cookies } from '@fermata/react/server'; export default () => cookies();"
    )]
    [InlineData(@"pages/Admin/users\.jsx: no page can be under /Admin", "pages/Admin/users.jsx", Page)]
    [InlineData(
        @"the export ""cdn"" must be left out, as a cache",
        "pages/a/b.jsx",
        "export const cdn = 60;" + Page,
        "pages/a/_layout.jsx",
        "export const authorize = true;" + Page
    )]
    [InlineData(
        @"the export ""cdn"" must be left out, as the page has no shell",
        "pages/a.jsx",
        "export const cdn = 60, prerender = false;" + Page
    )]
    [InlineData(@"pages/runtime\.jsx: no page can be under /runtime", "pages/runtime.jsx", Page)]
    [InlineData(
        @"pages/a\.jsx: the export ""revalidate"" must be a number",
        "pages/a.jsx",
        "export const revalidate = '60';" + Page
    )]
    [InlineData(
        @"layout\.jsx: the export ""authorize"" must be left out",
        "layout.jsx",
        "export const authorize = true;" + Page
    )]
    [InlineData(
        @"pages/_layout\.jsx starts with ""use client""",
        "pages/_layout.jsx",
        "'use client'; export const authorize = true;" + Page
    )]
    [InlineData(
        @"c\.jsx imports ""@fermata/react/server""",
        "pages/a.jsx",
        "export { default } from '../c.jsx';",
        "c.jsx",
        "'use client'; import { cookies } from '@fermata/react/server'; export default () => cookies();"
    )]
    [InlineData(
        @"c\.jsx imports ""node:fs""",
        "pages/a.jsx",
        "export { default } from '../c.jsx';",
        "c.jsx",
        "'use client'; import fs from 'node:fs'; export default () => fs.sep;"
    )]
    [InlineData(
        @"'server-only'.*c\.jsx",
        "pages/a.jsx",
        "export { default } from '../c.jsx';",
        "c.jsx",
        "'use client'; import 'server-only';" + Page
    )]
    [InlineData(
        @"c\.jsx imports ""fermata:dotnet"", which works only on the server",
        "pages/a.jsx",
        "export { default } from '../c.jsx';",
        "c.jsx",
        "'use client'; import { Shop } from 'fermata:dotnet'; export default () => Shop.list();",
        "fermata-dotnet.d.ts",
        "export const Shop: { list(): Promise<void>; };"
    )]
    [InlineData(
        @"pages/a\.jsx is compiled to other actions than its source has",
        "pages/a.jsx",
        "export default () => <form action={async () => { /* action */ }} />;",
        "vite.config.js",
        """export default { plugins: [{ name: "adds", enforce: "pre", transform: (code) => code.replace("/* action */", "'use server';") }] };"""
    )]
    [InlineData(@"no-such-package.*pages/a\.jsx", "pages/a.jsx", "import 'no-such-package';" + Page)]
    [InlineData(
        @"thrown on import.*pages/a\.jsx:1",
        "pages/a.jsx",
        "if (process.pid) throw new Error('thrown on import');" + Page
    )]
    public async Task MistakeInAnApp_GivesOneShortMessageThatNamesTheFile(string message, params string[] files)
    {
        using var app = Scratch.App();
        foreach (var file in files.Chunk(2))
        {
            app.With(file[0], file[1]);
        }

        var failure = await Assert.ThrowsAsync<CommandException>(() =>
            Workspace.BuildBundleAsync(app.Folder, _ => { }, default)
        );
        Assert.Matches($"(?s)^The app in .* cannot be built:\n.*{message}", failure.Message);
        Assert.DoesNotContain("node_modules", failure.Message);
        Assert.InRange(failure.Message.Split('\n').Length, 2, 16);
    }

    [Fact]
    public async Task RouteTable_TellsWhatReadsTheQuery_AndScriptsDoNotGrowWithTheSite()
    {
        var sizes = new List<string>();
        foreach (var pages in (int[])[5, 100])
        {
            using var app = Scratch.App();
            for (var page = 0; page < pages; page++)
            {
                app.With($"pages/p{page}.jsx", $"'use client'; export default () => <p>{page}</p>;");
            }

            app.With("pages/query.jsx", "export { Query as default } from '../Query.jsx';");
            app.With(
                "Query.jsx",
                "'use client'; import { useSearchParams } from '@fermata/react/client'; export const Query = () => useSearchParams().size;"
            );
            var output = new Lines();
            await Workspace.BuildBundleAsync(app.Folder, output.Add, default);
            Assert.Matches(@"(?ms)^/p1 +static.*^/query +shell with holes", output.ToString());
            sizes.Add(Regex.Match(await output.WaitForAsync("^/p1 "), @"[\d.]+(?= kB)").Value);
        }

        var kilobytes = sizes.ConvertAll(size => double.Parse(size, CultureInfo.InvariantCulture));
        Assert.InRange(kilobytes[1], 1, kilobytes[0] + 0.2);
    }

    [Fact]
    public async Task InlineActionWithAClosure_BuiltTwice_HasOneBuildId()
    {
        using var app = Scratch.App(
            "export default function Page({ params }) { return <form action={async () => { 'use server'; console.log(params); }} />; }"
        );
        var first = await Workspace.BuildBundleAsync(app.Folder, _ => { }, default);
        File.SetLastWriteTimeUtc(app["pages/index.jsx"], DateTime.UtcNow.AddMinutes(1));
        var second = await Workspace.BuildBundleAsync(app.Folder, _ => { }, default);
        Assert.NotEqual(first, second);
        Assert.True((bool)JsonFile.Read(Path.Combine(first, "manifest.json"))["hasKeyFromSource"]!);
        Assert.Equal(
            JsonFile.Read(Path.Combine(first, "manifest.json"))["build"]!.ToString(),
            JsonFile.Read(Path.Combine(second, "manifest.json"))["build"]!.ToString()
        );
    }

    [Fact]
    public async Task PackagePassesOnTheActionOfAnother_OnlyThePageThatUsesItMayRunIt()
    {
        using var site = new Scratch()
            .With("package.json", """{ "type": "module" }""")
            .With("node_modules/kit/package.json", """{ "name": "kit", "type": "module", "main": "index.js" }""")
            .With("node_modules/kit/index.js", "export * from 'deep'; export const label = 'Kit';")
            .With("node_modules/deep/package.json", """{ "name": "deep", "type": "module", "main": "index.js" }""")
            .With("node_modules/deep/index.js", "'use server'; export async function wipe() {}")
            .With("app/layout.jsx", Scratch.Layout)
            .With("app/pages/index.jsx", "import { label } from 'kit'; export default () => label;")
            .With("app/pages/staff.jsx", "import { wipe } from 'kit'; export default () => <form action={wipe} />;");
        var bundle = await Workspace.BuildBundleAsync(site["app"], _ => { }, default);
        var manifest = JsonFile.Read(Path.Combine(bundle, "manifest.json"));
        var route = Assert.Single(manifest["routes"]!.AsArray(), route => route!["actions"]!.AsArray().Count > 0)!;
        Assert.Equal("/staff", (string?)route["route"]);
        Assert.Contains(
            route["actions"]![0]!.ToString().Split('#')[0],
            string.Concat(Directory.GetFiles(Path.Combine(bundle, "rsc"), "*.js").Select(File.ReadAllText))
        );
        Assert.False((bool)manifest["hasKeyFromSource"]!);
    }

    [Fact]
    public async Task StylesheetOfAnMdxPage_IsInTheFirstHtml()
    {
        // As much of an MDX plugin as this needs.
        const string Config = """
            const compile = (text) => `${text.split("\n")[0]}\nexport default () => "Text";`;
            export default { plugins: [{ name: "mdx", enforce: "pre", transform: (text, id) => (id.endsWith(".mdx") ? compile(text) : null) }] };
            """;
        using var app = Scratch
            .App()
            .With("vite.config.js", Config)
            .With("pages/text.mdx", "import '../text.css';\n\n# Text")
            .With("text.css", "p { order: 71 }");
        await using var site = await world.OnKestrel.StartAsync(
            new() { App = app.Folder, Settings = { ["Fermata__Pool__Size"] = "1" } }
        );
        var link = (await site.GetAsync("/text")).Document.QuerySelector("head link[rel=stylesheet]")!;
        Assert.Contains("order:71", (await site.GetAsync(link.GetAttribute("href")!)).Text);
    }

    [Fact]
    public async Task SourceSavedWithAByteOrderMarkOrAsUtf16_Works()
    {
        using var app = Scratch.App(
            "import { Name } from '../Name.jsx';\r\nexport default function Page() { return <h1>Zoë <Name /></h1>; }"
        );
        await File.WriteAllTextAsync(
            app["pages/index.jsx"],
            await File.ReadAllTextAsync(app["pages/index.jsx"]),
            Encoding.Unicode
        );
        await File.WriteAllTextAsync(
            app["Name.jsx"],
            "'use client';\r\nimport { useId } from 'react';\r\nexport function Name() { return useId() && '楽'; }",
            Encoding.UTF8
        );

        await using var site = await world.StartAsync(
            new() { App = app.Folder, Settings = { ["Fermata__Pool__Size"] = "1" } }
        );
        Assert.Equal("Zoë 楽", (await site.GetAsync("/")).TextOf("h1"));
    }
}
