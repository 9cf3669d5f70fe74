// Vite, with the same server entry as production behind the same socket. watched.ts and keeper.ts run it.
import { existsSync, readFileSync, watchFile } from "node:fs";
import path from "node:path";
import { format } from "node:util";
import { getPluginApi } from "@vitejs/plugin-rsc";
import { createServer, type RunnableDevEnvironment } from "vite";
import { listen } from "../process/connection.ts";
import { appEvents } from "./app-events.ts";
import { settings } from "../process/settings.ts";
import { AppError, findRoutes } from "../build/app-files.ts";
import { devDependencies } from "./dependencies.ts";
import { behindAppPlugin, frontPlugin } from "./front.ts";
import { Prebundling } from "./prebundling.ts";
import { stylesInDevelopment } from "./styles.ts";
import { checkIslandImports } from "../build/island-imports.ts";
import { islandsInDevelopment, type IslandFiles } from "../build/islands-plugin.ts";
import { manifestOf, writeManifest } from "../build/manifest.ts";
import { findPageActions } from "../build/page-actions.ts";
import { writeRouteTypes } from "../build/route-types.ts";
import { islandLevels, routeLevels, type Module } from "../build/style-order.ts";
import { stylesPlugins } from "../build/styles-plugin.ts";
import { serverEntry, viteConfig } from "../build/vite-config.ts";

// infra/cli/Running/KeptVite.cs sets this, or with no hostPort Fermata.AspNetCore/Registration/HotReload.cs. The pool starts
// us in the folder of the manifest.
const { app, port, hostPort } = JSON.parse(process.env.FERMATA_DEV ?? "") as {
  app: string;
  port: number;
  hostPort?: number;
};
const served = hostPort ? "/" : "/_fermata/dev/";
const bundle = process.cwd();
// There while the C# does not compile.
const compilerErrors = path.join(bundle, "compiler-errors.txt");

const prebundling = new Prebundling();
const vite = await createServer(
  await viteConfig(
    app,
    bundle,
    { command: "serve", mode: "development" },
    devDependencies(app, bundle, prebundling, {
      base: (process.env.FERMATA_BASE ?? "") + served,
      plugins: [stylesPlugins(), hostPort ? frontPlugin(hostPort, updateManifest) : behindAppPlugin(updateManifest)],
      // Without CORS of its own, Vite leaves OPTIONS to the app. Behind the app, the browser opens Vite's socket directly.
      server: {
        host: "127.0.0.1",
        port,
        strictPort: true,
        cors: false,
        hmr: hostPort ? undefined : { protocol: "ws", host: "127.0.0.1", clientPort: port },
      },
      appType: "custom",
    }),
  ),
);

function loadEntry(): Promise<typeof import("../server/entry.ts")> {
  return (vite.environments.rsc as RunnableDevEnvironment).runner.import(serverEntry);
}

let written = "";
let actions: { known: unknown; byRoute: Promise<Map<string, string[]>> } | undefined;

/** Found again after an edit, and whenever Vite has come upon more actions. */
function pageActions(): Promise<Map<string, string[]>> {
  const known = [...getPluginApi(vite.config)!.manager.serverReferences.metaMap.keys()].join();
  if (actions?.known !== known) {
    const { pluginContainer } = vite.environments.rsc!;
    const resolve = (source: string, importer: string) => pluginContainer.resolveId(source, importer);
    const byRoute = checkIslandImports(app, resolve).then(() => findPageActions(app, vite.config, resolve));
    actions = { known, byRoute };
  }
  return actions.byRoute;
}

async function stylesOf(levels: Module[][] | undefined): Promise<string[]> {
  return (await stylesInDevelopment(vite, levels)).map((url) => served + url);
}

globalThis.fermataStylesOf = (route) => stylesOf(routeLevels(app).get(route));

let islandStyles: string | undefined;

/** A view has no router that could bring it other stylesheets, so it is loaded anew for them. */
async function islandsWithStyles(): Promise<(IslandFiles & { styles: string[] })[]> {
  const levels = islandLevels(app);
  const islands = await Promise.all(
    islandsInDevelopment(app, served).map(async (island) =>
      Object.assign(island, { styles: await stylesOf(levels.get(island.name)) }),
    ),
  );
  const styles = islands.flatMap((island) => island.styles).join();
  if (styles !== (islandStyles ?? styles)) vite.hot.send({ type: "full-reload" });
  islandStyles = styles;
  return islands;
}

/** Runs before each request goes to the worker, which therefore never routes or authorizes by old exports. */
async function updateManifest(): Promise<string | undefined> {
  try {
    if (existsSync(compilerErrors)) return readFileSync(compilerErrors, "utf8");
    findRoutes(app);
    if (!actions) writeRouteTypes(app);
    const entry = await loadEntry();
    await entry.loadRoutes();
    await prebundling.settle(vite);
    const routes = await Promise.all(entry.routeNames().map(entry.describeRoute));
    const result = {
      build: settings.build,
      // What the pool starts, if the worker or its process is started again.
      entry: path.join(import.meta.dirname, (hostPort ? "relay" : "watched") + path.extname(import.meta.filename)),
      development: true,
      callsDotnet: true,
      routes,
      actions: await pageActions(),
      islands: await islandsWithStyles(),
      policy: "",
      assets: [],
    };
    const manifest = manifestOf(app, result);
    if (manifest !== written) writeManifest(bundle, (written = manifest));
    return undefined;
  } catch (error) {
    // A compiler's message holds the file and line; its stack is only the compiler's.
    const description =
      error instanceof AppError || (error instanceof Error && "plugin" in error) ? error.message : format(error);
    console.error(description);
    return description;
  }
}

let lastEdit = -Infinity;

vite.watcher.on("all", () => {
  actions = undefined;
  lastEdit = performance.now();
  vite.hot.send({ type: "custom", event: "fermata:edit" });
});
// An error page hears of no edit until it has connected. It tells its age, as the browser's clock may not be ours.
vite.hot.on("fermata:error-shown", (age: number, client) => {
  if (performance.now() - lastEdit < age) client.send("fermata:edit");
});
vite.hot.on("fermata:updated", () => void updateManifest());
watchFile(compilerErrors, { interval: 200 }, (now, before) => {
  // It is also called once at the start, for a file that is not there.
  if (now.mtimeMs === before.mtimeMs) return;
  lastEdit = performance.now();
  vite.hot.send({ type: "full-reload" });
});
// What C# gives may have changed, in a page or in a view.
appEvents.on("back", () => {
  lastEdit = performance.now();
  vite.hot.send({ type: "full-reload" });
});

await vite.listen();
console.log(`Vite runs as process ${process.pid}. Attach a debugger to that one.`);
await loadEntry().then(
  (entry) => entry.startLogging(),
  // The first request shows it.
  () => {},
);

listen((call, payload, reply) => {
  loadEntry().then(
    (entry) => reply.closed || entry.handle(call, payload, reply),
    (error: unknown) => reply.refuse({ kind: "error", digest: format(error) }),
  );
});
