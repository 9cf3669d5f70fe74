// Runs in `npm run dev`. A build bundles everything; Vite's dev server has to be told about each package.
import { globSync } from "node:fs";
import path from "node:path";
import {
  createLogger,
  mergeConfig,
  searchForWorkspaceRoot,
  type DepOptimizationOptions,
  type InlineConfig,
  type Plugin,
} from "vite";
import { sourceFolder, stateAbove } from "../build/app-files.ts";
import { commonJsPlugin, librariesPlugins } from "./libraries.ts";
import { leaveActionsPlugin, packageActionsPlugin } from "./package-actions.ts";
import type { Prebundling } from "./prebundling.ts";
import { recoveryPlugin } from "./recovery.ts";
import { reactPatchesPlugin } from "../build/react-patches.ts";
import { checkoutPackages, checkoutPlugin } from "../build/resolve-plugins.ts";
import { hasDirective, readSource } from "../build/source-text.ts";

const checkout = path.resolve(sourceFolder, "../..");

const react = {
  client: ["react", "react-dom", "react-dom/client", "react/jsx-runtime", "react/jsx-dev-runtime"],
  ssr: ["react-dom/server.node", "react-dom/static.node", "react-server-dom-webpack/client.node"],
  rsc: ["react-server-dom-webpack/server.node", "react-server-dom-webpack/client.node"],
};

/**
 * The browser and SSR get every package prebundled: one copy of each, quick to load again after an edit. Server
 * components get them file by file, so that each "use client" is seen.
 */
export function devDependencies(app: string, cache: string, ahead: Prebundling, config: InlineConfig): InlineConfig {
  // A package that is found only once it is asked for costs a reload.
  const found = { entries: clientSources(app), noDiscovery: false };
  const resolve = { noExternal: true } as const;
  const logger = createLogger("warn");
  return mergeConfig(config, {
    // libraries.ts mends what this warns of.
    customLogger: {
      ...logger,
      warn: (text, options) => text.includes("inconsistently optimized") || logger.warn(text, options),
    },
    cacheDir: path.join(cache, "node_modules/.vite"),
    server: {
      fs: {
        allow: [searchForWorkspaceRoot(app), sourceFolder, stateAbove(cache), path.join(checkout, "node_modules")],
      },
    },
    plugins: [
      prebundleFromCheckout(app),
      librariesPlugins(ahead),
      commonJsPlugin(),
      packageActionsPlugin(),
      recoveryPlugin(),
    ],
    environments: {
      client: { optimizeDeps: { ...prebundling(react.client), ...found } },
      ssr: { resolve, optimizeDeps: { ...prebundling(react.ssr), ...found } },
      rsc: { resolve, optimizeDeps: prebundling(react.rsc) },
    },
  } satisfies InlineConfig);
}

function prebundling(include: string[]): DepOptimizationOptions {
  return {
    include,
    exclude: ["@fermata/react"],
    rolldownOptions: { plugins: [checkoutPlugin(), reactPatchesPlugin(), leaveActionsPlugin()] },
  };
}

/** Vite looks for what it prebundles from the app's folder. "a > b" means b as a sees it, and a may be a path. */
function prebundleFromCheckout(app: string): Plugin {
  const from = path.relative(path.join(app, "node_modules"), path.dirname(sourceFolder)).replaceAll("\\", "/");
  return {
    name: "fermata:prebundle",
    configEnvironment: {
      order: "post",
      handler(_, { optimizeDeps }) {
        if (!optimizeDeps?.include) return;
        optimizeDeps.include = optimizeDeps.include.map((id) => (checkoutPackages.test(id) ? `${from} > ${id}` : id));
      },
    },
  };
}

/** As patterns. */
function clientSources(app: string): string[] {
  return globSync("**/*.{js,jsx,ts,tsx}", { cwd: app, exclude: ["**/node_modules"] })
    .map((file) => file.replaceAll("\\", "/"))
    .filter(
      (file) => /^(fragments|islands)\//.test(file) || hasDirective(readSource(path.join(app, file)), "use client"),
    )
    .map((file) => file.replace(/[[\]()]/g, "\\$&"));
}
