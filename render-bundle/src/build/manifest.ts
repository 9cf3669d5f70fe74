// Runs in the build. Fermata.AspNetCore/Bundles/Manifest.cs reads what this writes.
import { readFileSync, renameSync, writeFileSync } from "node:fs";
import path from "node:path";
import { getPattern } from "isbot";
import type { RouteDescription } from "../server/describe.ts";
import { actionMark } from "../shared/action-key.ts";
import { findFragments, findRoutes, hasNotFoundPage, sourceFolder } from "./app-files.ts";
import type { Asset } from "./assets.ts";
import type { IslandFiles } from "./islands-plugin.ts";

interface BuildResult {
  build: string;
  /** What the pool runs, from the bundle's folder. */
  entry: string;
  development: boolean;
  callsDotnet: boolean;
  /** Whether actions close over values, under a key that anyone who has the source can work out. */
  hasKeyFromSource?: boolean;
  routes: RouteDescription[];
  /** The actions that each route imports. */
  actions: Map<string, string[]>;
  islands: (IslandFiles & { styles: string[] })[];
  /** What the browser's scripts need in the Content-Security-Policy. */
  policy: string;
  assets: Asset[];
}

export function manifestOf(app: string, { actions, ...result }: BuildResult): string {
  const fragments = findFragments(app).map(({ name }) => name);
  const withGroups = new Map(findRoutes(app).map((files) => [files.route, files.withGroups]));
  const routes = result.routes.map((route) => ({
    ...route,
    withGroups: withGroups.get(route.route),
    actions: actions.get(route.route),
    actionMarks: actions.get(route.route)?.map(actionMark).join(" ") || undefined,
  }));
  return JSON.stringify(
    {
      version: ownVersion(),
      ...result,
      routes,
      fragments,
      hasNotFoundPage: hasNotFoundPage(app),
      crawlers: getPattern().source,
    },
    null,
    1,
  );
}

/** Without the revision. In Fermata's checkout, only the package.json at the root has a version. */
function ownVersion(folder = path.dirname(sourceFolder)): string {
  const { version } = JSON.parse(readFileSync(path.join(folder, "package.json"), "utf8")) as { version?: string };
  return version?.replace(/\+.*/, "") ?? ownVersion(path.dirname(folder));
}

export function writeManifest(bundle: string, manifest: string): void {
  const file = path.join(bundle, "manifest.json");
  writeFileSync(`${file}.new`, manifest);
  renameSync(`${file}.new`, file);
}
