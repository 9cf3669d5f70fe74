// Runs in `npm run dev`: the order of a build, with each stylesheet as a file of its own.
import { existsSync } from "node:fs";
import path from "node:path";
import { getPluginApi } from "@vitejs/plugin-rsc";
import type { EnvironmentModuleNode, ViteDevServer } from "vite";
import { orderStyles, type Module } from "../build/style-order.ts";

/** Their URLs, from Vite's base on. It compiles the browser's side too, and so throws for whatever a build would refuse there. */
export async function stylesInDevelopment(vite: ViteDevServer, levels: Module[][] = []): Promise<string[]> {
  const sheets = await orderStyles(levels, (module) => importsOf(vite, module));
  return sheets.flat().map((id) => {
    const url = encodeURI(urlOf(vite, id)).replaceAll("#", "%23");
    return `${url}${url.includes("?") ? "&" : "?"}direct`;
  });
}

function urlOf({ config: { root } }: ViteDevServer, id: string): string {
  if (id.startsWith(`${root}/`)) return id.slice(root.length + 1);
  return path.isAbsolute(id) ? path.posix.join("@fs", id) : `@id/${id.replace("\0", "__x00__")}`;
}

async function importsOf(vite: ViteDevServer, { side, id }: Module): Promise<Module[]> {
  const { manager } = getPluginApi(vite.config)!;
  const module = await compile(vite, { side, id });
  if (!module?.id) return [];

  const client = side === "rsc" ? manager.clientReferenceMetaMap[module.id.replace(/\?v=\w+$/, "")] : undefined;
  if (client)
    return [{ side: "client", id: client.importId.startsWith("/@id/") ? unwrap(client.importId) : module.id }];
  const actions =
    side === "client" && manager.serverReferences.metaMap.has(module.id) ? [{ side: "rsc", id } as const] : [];

  // A stylesheet that only import() names has another query in the browser.
  const statics = (module as { staticImportedUrls?: Set<string> }).staticImportedUrls;
  const isLate = ({ url }: EnvironmentModuleNode): number => Number(statics?.has(url) === false);
  const imported = [...module.importedModules].toSorted((one, other) => isLate(one) - isLate(other));
  return [...imported.flatMap((other) => (other.id ? { side, id: other.id } : [])), ...actions];
}

function unwrap(url: string): string {
  return url.slice("/@id/".length).replace("__x00__", "\0");
}

async function compile(vite: ViteDevServer, { side, id }: Module): Promise<EnvironmentModuleNode | undefined> {
  const environment = vite.environments[side]!;
  // By the URL that the browser will ask for. Under a second one, an edit would load the module twice and lose its state.
  const isFile = path.isAbsolute(id) && existsSync(id.replace(/\?.*/, ""));
  const url = environment.moduleGraph.getModuleById(id)?.url ?? (isFile ? `/${urlOf(vite, id)}` : id);
  await environment.transformRequest(url).catch((error: unknown) => {
    // Vite is bundling the packages anew, and will reload the page.
    if (!id.includes("/node_modules/")) throw error;
  });
  return environment.moduleGraph.getModuleById(id) ?? environment.moduleGraph.getModuleByUrl(url);
}
