// Runs in the build.
import { existsSync, globSync } from "node:fs";
import { createRequire, registerHooks } from "node:module";
import path from "node:path";
import react from "@vitejs/plugin-react";
import rsc from "@vitejs/plugin-rsc";
import { loadConfigFromFile, mergeConfig, type ConfigEnv, type InlineConfig, type UserConfig } from "vite";
import { ownFile, sourceFolder, stateAbove } from "./app-files.ts";
import { appPlugin } from "./app-plugin.ts";
import { oldestBrowsers } from "./browsers.ts";
import { clientModulesPlugin } from "./client-modules-plugin.ts";
import { dotnetPlugin } from "./dotnet-plugin.ts";
import { fileUrlsPlugin } from "./file-urls-plugin.ts";
import { habitsPlugin } from "./habits-plugin.ts";
import { holesPlugin } from "./holes-plugin.ts";
import { imagesPlugin } from "./images-plugin.ts";
import { islandsPlugin } from "./islands-plugin.ts";
import { pathBasePlugin } from "./path-base-plugin.ts";
import { reactPatchesPlugin } from "./react-patches.ts";
import { checkoutPlugin, ownPartsPlugin, serverOnlyPlugin, tsconfigPathsPlugin } from "./resolve-plugins.ts";
import { routesPlugin } from "./route-types.ts";
import { utf16Plugin } from "./source-text.ts";

const bitmap = /\.(a?png|jpe?g|gif|webp|avif)$/i;

const lightDarkFeature = 1 << 20;

export const serverEntry = ownFile("server/entry.ts");

/** The app's own vite.config.ts, if it has one, under what Fermata needs. */
export async function viteConfig(
  app: string,
  bundle: string,
  env: ConfigEnv,
  overrides: InlineConfig,
): Promise<InlineConfig> {
  process.chdir(workingFolder(app));
  const own = await loadAppConfig(app, env);
  const hasReactPlugin = JSON.stringify(own.plugins ?? [], ["name"]).includes('"vite:react');
  const holeFiles = new Set<string>();
  const entries = {
    rsc: serverEntry,
    ssr: ownFile("ssr/entry.ts"),
    client: ownFile("browser/entry.tsx"),
  };
  const ours: InlineConfig = {
    configFile: false,
    root: app,
    base: "/",
    mode: env.mode,
    clearScreen: false,
    logLevel: "warn",
    // As webpack has it, for which packages are tested: the default import of a transpiled module is its `default`.
    legacy: { inconsistentCjsInterop: own.legacy?.inconsistentCjsInterop ?? true },
    // The default Content-Security-Policy allows data: URLs only for images, and <use> takes none for an SVG.
    build: { assetsInlineLimit: own.build?.assetsInlineLimit ?? ((file) => (bitmap.test(file) ? undefined : false)) },
    // What Lightning CSS would put in its place is invalid unless the same stylesheet sets color-scheme.
    css: { lightningcss: { exclude: (own.css?.lightningcss?.exclude ?? 0) | lightDarkFeature } },
    experimental: { renderBuiltUrl: own.experimental?.renderBuiltUrl ?? underPathBase },
    plugins: [
      utf16Plugin(),
      habitsPlugin(app),
      reactPatchesPlugin(),
      serverOnlyPlugin(app),
      dotnetPlugin(app),
      holesPlugin(app, holeFiles),
      checkoutPlugin(),
      ownPartsPlugin(),
      tsconfigPathsPlugin(),
      clientModulesPlugin(),
      appPlugin(app, holeFiles),
      islandsPlugin(app),
      imagesPlugin(app, stateAbove(bundle)),
      fileUrlsPlugin(),
      pathBasePlugin(),
      routesPlugin(),
      hasReactPlugin ? [] : react(),
      // plugin-rsc looks for react-server-dom-webpack in the package.json of the current folder.
      { name: "fermata:enter-own-folder", config: () => process.chdir(path.dirname(sourceFolder)) },
      rsc({ entries, serverHandler: false, rscCssTransform: false }),
      { name: "fermata:leave-own-folder", config: () => process.chdir(workingFolder(app)) },
    ],
  };
  const target = own.build?.target ?? Object.entries(oldestBrowsers).map((browser) => browser.join(""));
  ours.environments = { client: { build: { target: own.environments?.client?.build?.target ? undefined : target } } };
  return mergeConfig(mergeConfig(own, ours), overrides);
}

/** The path base is chosen when the site runs. A script finds it in its own URL, and Node in its environment. */
function underPathBase(
  file: string,
  { hostType, ssr }: { hostType: string; ssr: boolean },
): { relative: true } | { runtime: string } {
  if (hostType !== "js") return { relative: true };
  const base = ssr
    ? '(process.env.FERMATA_BASE??"")'
    : 'new URL(import.meta.url).pathname.split("/_fermata/assets/")[0]';
  return { runtime: `(${base}+${JSON.stringify(`/${encodeURI(file)}`)})` };
}

/** PostCSS plugins, Tailwind 3 among them, read their own settings from the current folder. */
function workingFolder(app: string): string {
  const settings = ["postcss.config.*", ".postcssrc*"];
  return [app, path.dirname(app)].find((cwd) => globSync(settings, { cwd }).length > 0) ?? app;
}

async function loadAppConfig(app: string, env: ConfigEnv): Promise<UserConfig> {
  const file = ["ts", "mts", "js", "mjs"].map((ending) => path.join(app, `vite.config.${ending}`)).find(existsSync);
  if (!file) return {};

  // Vite's own loader needs the app to have installed Vite. Node's can be pointed at the checkout's.
  const loader = hasVite(file) ? "bundle" : "native";
  const fromCheckout = /^(vite|@vitejs\/plugin-react)$/;
  registerHooks({
    resolve: (id, context, next) =>
      next(id, fromCheckout.test(id) ? { ...context, parentURL: import.meta.url } : context),
  });
  return (await loadConfigFromFile(env, file, app, "silent", undefined, loader))?.config ?? {};
}

function hasVite(file: string): boolean {
  const folders = createRequire(file).resolve.paths("vite") ?? [];
  return folders.some((folder) => existsSync(path.join(folder, "vite")));
}
