// Runs in the build: finds the actions that each page imports. One runs only in a request to such a page.
// It follows single names, as one file often has a public page's action beside a guarded page's.
import { getPluginApi } from "@vitejs/plugin-rsc";
import { normalizePath, type ResolvedConfig } from "vite";
import { actionKey } from "../shared/action-key.ts";
import { AppError, findErrorUi, findRoutes, relativeName } from "./app-files.ts";
import { isNumberedAs } from "./module-uses.ts";
import { Sources, unseen, Walk, type Resolve } from "./name-walk.ts";
import { packageOf } from "./packages.ts";

/** By route. */
export async function findPageActions(
  app: string,
  config: ResolvedConfig,
  resolve: Resolve,
): Promise<Map<string, string[]>> {
  const references = getPluginApi(config)!.manager.serverReferences;
  const sources = new Sources(resolve);
  const walks = new Map<string, Walk>();
  const routes = findRoutes(app);
  // Any page may be replaced by these two, at its own address.
  const standIns = [findErrorUi(app), routes.at(-1)!.page];
  // Packages are large, and few have actions. In development they may be prebundled, under other names.
  const readsPackages =
    config.command === "build" && [...references.metaMap.values()].some(({ importId }) => packageOf(importId));
  for (const { route, page, layouts } of routes) {
    const walk = new Walk(sources, (file) => references.resolve(file, "rsc").referenceKey, readsPackages);
    for (const file of [page, ...layouts, ...standIns]) await walk.exported(normalizePath(file), undefined, true);
    walks.set(route, walk);
  }

  // In development, plugin-rsc may not have seen a file's last edit yet.
  if (config.command === "build") {
    for (const { importId, exportNames } of references.metaMap.values()) {
      checkNumbers(app, sources, importId, exportNames);
    }
  }

  // The actions of a file that was not read go to the pages that may lead there.
  for (const { importId, referenceKey, exportNames } of references.metaMap.values()) {
    if (sources.hasRead(importId)) continue;
    const owner = packageOf(importId);
    // The browser may get other files of a package than those that were followed.
    const mayBeMissed =
      owner && (!readsPackages || /"(react-server|browser)"/.test(JSON.stringify(owner.exports ?? "")));
    const importers = [...walks.values()].filter((walk) => walk.beyond.has(mayBeMissed ? owner.name : unseen));
    for (const walk of importers.length === 0 && owner && !readsPackages ? walks.values() : importers) {
      for (const name of exportNames) walk.actions.add(actionKey(`${referenceKey}#${name}`));
    }
  }
  return new Map([...walks].map(([route, { actions }]) => [route, [...actions].toSorted()]));
}

/** A wrong number would let a page run another page's action. All of an MDX file's go together, so theirs do not matter. */
function checkNumbers(app: string, sources: Sources, file: string, names: string[]): void {
  if (!sources.hasRead(file) || file.endsWith(".mdx") || isNumberedAs(sources.read(file), names)) return;
  throw new AppError(
    `${relativeName(app, file)} is compiled to other actions than its source has, so Fermata cannot tell which page may run which. ` +
      'If a Vite plugin adds or moves them, put them into a "use server" file.',
  );
}
