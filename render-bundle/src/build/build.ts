// Builds an app into a bundle: node build.ts APP_FOLDER BUNDLE_FOLDER
import { rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { stripVTControlCharacters } from "node:util";
import { getPluginApi } from "@vitejs/plugin-rsc";
import { createBuilder, createLogger, type EnvironmentOptions, type Plugin } from "vite";
import { AppError, findRoutes, ownFile } from "./app-files.ts";
import { hashedFolder, storeAssets } from "./assets.ts";
import { browserNeedsPlugin } from "./browser-needs.ts";
import { buildId, deriveClosureKey } from "./build-id.ts";
import { dotnetModule, queriesModule } from "./dotnet-plugin.ts";
import { imageSource } from "./images-plugin.ts";
import { checkIslandImports } from "./island-imports.ts";
import { islandChunksPlugin, type IslandFiles } from "./islands-plugin.ts";
import { manifestOf, writeManifest } from "./manifest.ts";
import { isNative, packageOf } from "./packages.ts";
import { findPageActions } from "./page-actions.ts";
import { RouteTable } from "./route-table.ts";
import { writeRouteTypes } from "./route-types.ts";
import { listsFile, Sheets } from "./sheets.ts";
import { stylesPlugins } from "./styles-plugin.ts";
import { viteConfig } from "./vite-config.ts";

const noAddons =
  "A bundle cannot carry one. Use a package in JavaScript or WebAssembly, or do the work in a C# service.";

async function build(app: string, bundle: string): Promise<void> {
  // Before Vite, whose wrapping would bury these errors.
  findRoutes(app);
  writeRouteTypes(app);
  rmSync(bundle, { recursive: true, force: true });

  const table = new RouteTable();
  const sources = new Set<string>();
  const addons = new Set<string>();
  const actions = new Map<string, string[]>();
  const islands: IslandFiles[] = [];
  const sheets = new Sheets(app);
  const policy = new Set<string>();
  await compile(app, bundle, [
    ...stylesPlugins(sheets.keep),
    ...sheets.plugins(),
    browserNeedsPlugin(policy),
    islandChunksPlugin(app, islands),
    table.plugin,
    collectActions(app, actions),
    collectSources(sources),
    collectAddons(addons),
  ]);
  writeFileSync(path.join(bundle, "package.json"), '{ "type": "module" }');
  writeFileSync(path.join(bundle, "rsc", listsFile), sheets.listsModule);
  const assets = storeAssets(app, bundle);
  const hasKeyFromSource = deriveClosureKey(bundle);

  // Running the bundle is the only sure way to read a page's exports, and finds what would fail on import.
  process.setSourceMapsEnabled(true);
  const entry = pathToFileURL(path.join(bundle, "rsc/index.js")).href;
  const server = (await import(entry)) as typeof import("../server/entry.ts");
  await server.loadRoutes().catch((error: unknown) => {
    const addon = [...addons].find((name) => error instanceof Error && error.stack?.includes(name));
    throw addon ? new AppError(`"${addon}" does not load without its native addon. ${noAddons}`) : error;
  });
  for (const name of addons) {
    console.warn(`Warning: whatever needs the native addon of "${name}" will fail. ${noAddons}`);
  }
  const routes = await Promise.all(server.routeNames().map(server.describeRoute));

  const callsDotnet = sources.delete(dotnetModule);
  const result = {
    build: buildId(bundle, assets),
    entry: "rsc/main.js",
    development: false,
    callsDotnet,
    hasKeyFromSource,
    routes,
    actions,
    islands: islands.map((island) => ({ ...island, styles: sheets.islands.get(island.name) ?? [] })),
    policy: [...policy].toSorted().join("; "),
    assets,
  };
  writeManifest(bundle, manifestOf(app, result));
  writeFileSync(path.join(bundle, "../sources.json"), JSON.stringify([...sources].toSorted()));
  console.log(`${table.format(app, routes)}\nBuild ${result.build}`);
}

async function compile(app: string, bundle: string, plugins: Plugin[]): Promise<void> {
  const server = (name: string, input = {}): EnvironmentOptions => ({
    resolve: { noExternal: true },
    define: { "process.env.NODE_ENV": '"production"' },
    build: {
      outDir: path.join(bundle, name),
      sourcemap: true,
      emitAssets: true,
      rolldownOptions: {
        input,
        // plugin-rsc changes a line here and there without a source map. Stacks still map well.
        onLog: (level, log, handle) => (log.code === "SOURCEMAP_BROKEN" ? undefined : handle(level, log)),
        output: { entryFileNames: "[name].js", chunkFileNames: "[name]-[hash].js", sourcemapExcludeSources: true },
      },
    },
  });
  const config = await viteConfig(
    app,
    bundle,
    { command: "build", mode: "production" },
    {
      plugins,
      // A failure is thrown too, and printed once, below.
      customLogger: { ...createLogger("warn"), error() {} },
      build: {
        assetsDir: hashedFolder,
        // sheets.ts decides which rules share a file.
        cssCodeSplit: true,
        emptyOutDir: false,
        copyPublicDir: false,
        reportCompressedSize: false,
        // Names have the content's hash, so a file that is emitted twice is the same.
        rolldownOptions: { checks: { bundlerTimings: false, filenameConflict: false } },
      },
      environments: {
        rsc: server("rsc", { main: ownFile("server/main.ts") }),
        ssr: server("ssr"),
        client: { build: { outDir: path.join(bundle, "client") } },
      },
    },
  );
  await (await createBuilder(config)).buildApp();
}

/** An app may import files from outside its folder. A change to those must cause a rebuild too. */
function collectSources(sources: Set<string>): Plugin {
  return {
    name: "fermata:sources",
    moduleParsed({ id }) {
      const file = imageSource(id) ?? id;
      if (id === dotnetModule || id === queriesModule) sources.add(dotnetModule);
      else if (path.isAbsolute(file) && !file.includes("node_modules")) sources.add(file.replace(/\?.*/, ""));
    },
  };
}

function collectActions(app: string, byRoute: Map<string, string[]>): Plugin {
  return {
    name: "fermata:actions",
    applyToEnvironment: ({ name }) => name === "rsc",
    buildStart() {
      return checkIslandImports(app, (source, importer) => this.resolve(source, importer));
    },
    async generateBundle() {
      const config = this.environment.getTopLevelConfig();
      if (getPluginApi(config)?.manager.isScanBuild) return;
      const found = await findPageActions(app, config, (source, importer) => this.resolve(source, importer));
      for (const [route, actions] of found) byRoute.set(route, actions);
    },
  };
}

function collectAddons(names: Set<string>): Plugin {
  return {
    name: "fermata:addons",
    moduleParsed({ id }) {
      const owner = packageOf(id);
      if (owner && isNative(owner)) names.add(owner.name);
    },
  };
}

function describe(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const [first] = (error as { errors?: unknown[] }).errors ?? [];
  if (first) return describe(first);
  // Our own messages and the compiler's name the file. For an app's code that throws, the stack does.
  const namesFile = error instanceof AppError || /\.(m?[jt]sx?|mdx|css)\b/.test(error.message);
  const frames = namesFile ? [] : (error.stack ?? "").split("\n").filter((line) => /^\s+at (?!.*node:)/.test(line));
  const file = (error as { id?: string }).id;
  const where = file && !namesFile ? `${file}: ` : "";
  // An import chain goes on into the bundler's own modules.
  const message = error.message.replace(/\n *imported by .*(virtual:|@vitejs|render-bundle\/src|@fermata)[^]*/, "");
  return stripVTControlCharacters([where + message, ...frames.slice(0, 3)].join("\n"));
}

const [app = "", bundle = ""] = process.argv.slice(2).map((folder) => path.resolve(folder));
process.env.NODE_ENV = "production";
try {
  await build(app, bundle);
} catch (error) {
  console.error(`The app in ${app} cannot be built:\n${describe(error)}`);
  process.exitCode = 1;
}
// An app's modules may have started timers or opened connections.
process.stdout.write("", () => process.exit());
