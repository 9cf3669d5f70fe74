using System.Globalization;
using System.Security.Cryptography;
using System.Text.RegularExpressions;

namespace Fermata.Tests.Libraries;

/// <summary>The shapes that packages come in, each in small, in a node_modules above the app.</summary>
[Collection(Lanes.OwnSites)]
public sealed class PackageShapeTests(World world)
{
    [Theory]
    [InlineData("start")]
    [InlineData("dev")]
    public async Task Packages_WorkAlikeInProductionAndDevelopment(string command)
    {
        using var site = Site();
        await using var running = new NpmCommand(
            [command, "--app", site["app"], "--port", $"{TestPorts.Take()}"],
            await NpmCommand.IsolatedAsync(world)
        );
        await using var tab = await world.NewTabAsync(await running.ReadyAsync());
        await tab.Page.GotoAsync("/");
        await tab.HydratedAsync("#theme");
        await tab.SeesAsync("#theme", "dark");
        await tab.SeesAsync("#transpiled", "default default named");
        await Expect(tab["#theme"]).ToHaveCSSAsync("color", "rgb(1, 2, 3)");
        await tab.Page.EvaluateAsync("document.fonts.load('1em small').catch(() => {})");
        Assert.DoesNotContain(tab.Problems, problem => !Regex.IsMatch(problem, "^(Failed to decode.*http|OTS)"));
        Assert.Matches(
            @"pages/index\.jsx: The export ""metadata"" does nothing here\. Render <title>",
            running.Output.ToString()
        );
        await Patience.UntilAsync(
            () => Task.FromResult(running.Output.ToString()),
            log => log.Contains("The shell of / keeps what fetch() answered", StringComparison.Ordinal)
        );

        if (command == "start")
        {
            var size = Regex.Match(running.Output.ToString(), @"\n/ .* ([\d.]+) kB").Groups[1].Value;
            var loaded = await tab.Page.EvaluateAsync<double>(
                """
                Promise.all(performance.getEntriesByType("resource").filter(({ name }) => name.endsWith(".js")).map(async ({ name }) =>
                  (await new Response((await fetch(name)).body.pipeThrough(new CompressionStream("gzip"))).blob()).size,
                )).then((sizes) => sizes.reduce((a, b) => a + b) / 1000)
                """
            );
            Assert.InRange(double.Parse(size, CultureInfo.InvariantCulture), loaded - 2, loaded + 2);
        }
    }

    private static Scratch Site() =>
        new Scratch()
            .With("package.json", """{ "type": "module" }""")
            .With(
                "node_modules/kit/package.json",
                """{ "name": "kit", "type": "module", "main": "index.js", "sideEffects": false, "peerDependencies": { "react": "*" } }"""
            )
            .With(
                "node_modules/kit/index.js",
                "export * from './unmarked.js'; export * from './provider.js'; export * as Theme from './name.js';"
            )
            .With(
                "node_modules/kit/unmarked.js",
                "import { createContext } from 'react'; export const Context = createContext('none');"
            )
            .With(
                "node_modules/kit/provider.js",
                $$"""
                "use client";
                import { createElement } from "react"; import { Context } from "./unmarked.js";
                export const Provider = ({ children }) => createElement(Context, { value: "dark", title: "{{RandomNumberGenerator.GetHexString(
                    20_000
                )}}" }, children);
                """
            )
            .With(
                "node_modules/kit/name.js",
                """
                "use client";
                import { createElement, use } from "react"; import { Context } from "./unmarked.js";
                export const Name = () => createElement("p", { id: "theme" }, use(Context));
                """
            )
            .With("node_modules/old/package.json", """{ "name": "old" }""")
            .With(
                "node_modules/old/index.js",
                "Object.assign(Object.defineProperty(exports, '__esModule', { value: true }), { default: 'default', named: 'named' });"
            )
            .With(
                "app/postcss.config.js",
                """
                import { readFileSync } from "node:fs";
                export default { plugins: [{ postcssPlugin: "here", Declaration: { color: (rule) => void (rule.value = readFileSync("colour.txt", "utf8")) } }] };
                """
            )
            .With("app/colour.txt", "rgb(1, 2, 3)")
            .With("app/small.woff2", "not much of a font")
            .With("app/styles.css", "@font-face { font-family: small; src: url(./small.woff2) } p { color: red }")
            .With("app/layout.jsx", Scratch.Layout)
            .With("app/Provider.jsx", "'use client';\nexport { Provider } from 'kit';")
            .With("app/Old.jsx", "'use client';\nimport old from 'old'; export const Old = () => old;")
            .With(
                "app/pages/index.jsx",
                """
                import { Theme } from "kit"; import old, { named } from "old";
                import { Provider } from "../Provider.jsx"; import { Old } from "../Old.jsx"; import "../styles.css";
                export const metadata = { title: "Ignored" };
                export default async function Page() {
                  await fetch("data:,", { cache: "no-store" });
                  return <Provider><Theme.Name /><p id="transpiled"><Old /> {old} {named}</p></Provider>;
                }
                """
            );
}
