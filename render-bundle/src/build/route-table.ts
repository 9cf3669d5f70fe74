// Runs in the build: tells the author what each route will cost.
import { gzipSync } from "node:zlib";
import type { Plugin, Rolldown } from "vite";
import type { RouteDescription } from "../server/describe.ts";
import { findRoutes } from "./app-files.ts";
import { isHolesModule } from "./holes-plugin.ts";

const everyPage = "";
const importsQuery = /\buseSearchParams\b[^;"']*["']@fermata\/react\/client["']/;

export class RouteTable {
  readonly #serverImports = new Map<string, string[]>();
  readonly #clientImports = new Map<string, string[]>();
  /** The client modules that use the query, and so are rendered with each request. */
  readonly #queryReaders = new Set<string>();
  readonly #clientChunks = new Map<string, Rolldown.OutputChunk>();
  /** The chunks that the browser loads for a module. */
  readonly #chunksOf = new Map<string, Rolldown.OutputChunk[]>();

  readonly plugin: Plugin = this.#watchBuild();

  #watchBuild(): Plugin {
    const note = (context: Rolldown.PluginContext, name: string, bundle: Rolldown.OutputBundle): void => {
      if (name === "rsc") noteImports(context, this.#serverImports);
      else if (name === "client") this.#noteClient(context, bundle);
    };
    return {
      name: "fermata:route-table",
      generateBundle(_, bundle) {
        note(this, this.environment.name, bundle);
      },
    };
  }

  #noteClient(context: Rolldown.PluginContext, bundle: Rolldown.OutputBundle): void {
    noteImports(context, this.#clientImports);
    for (const id of context.getModuleIds()) {
      if (importsQuery.test(context.getModuleInfo(id)?.code ?? "")) this.#queryReaders.add(id);
    }
    for (const chunk of Object.values(bundle).filter((output) => output.type === "chunk")) {
      this.#clientChunks.set(chunk.fileName, chunk);
      // A file that only re-exports is in no chunk. The module by which plugin-rsc loads it is.
      const groups = chunk.moduleIds.filter((id) => id.includes("client-references/group/"));
      const loaded = groups.flatMap((id) => context.getModuleInfo(id)?.importedIds ?? []);
      for (const id of chunk.name === "index" && chunk.isEntry ? [everyPage] : loaded) {
        this.#chunksOf.set(id, [...(this.#chunksOf.get(id) ?? []), chunk]);
      }
    }
  }

  /** A route that imports a hole is taken to show it: only a prerender can tell for sure. */
  format(app: string, descriptions: RouteDescription[]): string {
    const files = new Map(findRoutes(app).map(({ route, page, layouts }) => [route, [page, ...layouts]]));
    const rows = descriptions.map(({ route, prerender, revalidate, policies, live, cdn }) => {
      const roots = (files.get(route) ?? []).map((file) => file.replaceAll("\\", "/"));
      const modules = reachable(roots, (id) => this.#serverImports.get(id) ?? []);
      const kind = live || this.#hasHoles(modules) ? "shell with holes" : "static";
      return [
        route,
        (prerender ? kind : "per request") + (live ? ", live" : "") + (cdn ? ", cdn" : ""),
        prerender ? (revalidate ? `${revalidate} s` : "on demand") : "",
        `${(this.#scriptBytes(modules) / 1000).toFixed(1)} kB`,
        policies.map((policy) => policy ?? "signed in").join(", "),
      ];
    });

    const table = [["Route", "Kind", "Revalidate", "Scripts (gzip)", "Authorize"], ...rows];
    const width = (column: number): number => Math.max(...table.map((row) => row[column]?.length ?? 0));
    return table
      .map((row) =>
        row
          .map((cell, column) => cell.padEnd(width(column)))
          .join("  ")
          .trimEnd(),
      )
      .join("\n");
  }

  #hasHoles(modules: Set<string>): boolean {
    const entries = [...modules].filter((id) => this.#chunksOf.has(id));
    const inBrowser = reachable(entries, (id) => this.#clientImports.get(id) ?? []);
    return [...modules].some(isHolesModule) || !inBrowser.isDisjointFrom(this.#queryReaders);
  }

  #scriptBytes(modules: Set<string>): number {
    const used = [everyPage, ...modules].flatMap((id) => this.#chunksOf.get(id) ?? []);
    const loaded = reachable(used, ({ imports }) => imports.flatMap((name) => this.#clientChunks.get(name) ?? []));
    return [...loaded].reduce((sum, chunk) => sum + this.#gzipped(chunk), 0);
  }

  readonly #sizes = new Map<string, number>();

  #gzipped({ fileName, code }: Rolldown.OutputChunk): number {
    const size = this.#sizes.get(fileName) ?? gzipSync(code).length;
    this.#sizes.set(fileName, size);
    return size;
  }
}

function noteImports(context: Rolldown.PluginContext, imports: Map<string, string[]>): void {
  for (const id of context.getModuleIds()) {
    const module = context.getModuleInfo(id);
    if (module) imports.set(id, [...module.importedIds, ...module.dynamicallyImportedIds]);
  }
}

function reachable<T>(roots: T[], next: (node: T) => T[]): Set<T> {
  const found = new Set(roots);
  for (const node of found) for (const neighbour of next(node)) found.add(neighbour);
  return found;
}
