// Runs in the browser: loads a client component from the files that server/client-modules.ts has named.
import { assetBase } from "../shared/path-base.ts";

const modules = new Map<string, Promise<unknown>>();

/** The browser and React both remember a script that has failed, for as long as the document lasts. */
export let hasLostScript = false;

addEventListener("vite:preloadError", () => (hasLostScript = true));

/** React asks often, and needs the same promise each time. */
export function clientModule(id: string): Promise<unknown> {
  if (!modules.has(id)) modules.set(id, load(id));
  return modules.get(id)!;
}

async function load(id: string): Promise<unknown> {
  const [key, names = ""] = id.split("$$cache=");
  const [chunk = "", ...needs] = names.split(",").map((name) => `${assetBase}/_fermata/assets/${name}`);
  for (const href of needs.filter((need) => !document.querySelector(`link[rel=modulepreload][href="${need}"]`))) {
    document.head.append(Object.assign(document.createElement("link"), { rel: "modulepreload", href }));
  }
  try {
    const exports: unknown = await import(/* @vite-ignore */ chunk).catch(
      () => import(/* @vite-ignore */ `${chunk}?again`),
    );
    return (exports as Record<string, unknown>)[`export_${key}`];
  } catch (error) {
    hasLostScript = true;
    throw error;
  }
}
