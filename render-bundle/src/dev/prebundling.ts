// Runs in `npm run dev`. When Vite finds a new package it prebundles all anew, and a render under way would mix two Reacts.
import type { RunnableDevEnvironment, ViteDevServer } from "vite";
import { ownFile } from "../build/app-files.ts";

/** Has packages found and prebundled ahead of the render that needs them. */
export class Prebundling {
  #finding: Promise<unknown> = Promise.resolve();

  /** A server component imports a library, whose client components SSR and the browser will load. */
  expectLibrary({ environments }: ViteDevServer, specifier: string, importer: string): void {
    this.#await(["ssr", "client"].map((name) => environments[name]?.pluginContainer.resolveId(specifier, importer)));
  }

  /** A client component may have new imports. */
  expectImportsOf({ environments }: ViteDevServer, file: string): void {
    this.#await([environments.ssr.warmupRequest(file)]);
  }

  async settle(server: ViteDevServer): Promise<void> {
    const ssr = server.environments.ssr as RunnableDevEnvironment;
    // Vite waits for a first request before it takes on what it has found.
    this.expectImportsOf(server, ownFile("ssr/entry.ts"));
    await this.#finding;
    const pending = Object.values(ssr.depsOptimizer?.metadata.discovered ?? {});
    await Promise.all(pending.map(({ processing }) => processing));
    if (pending.length > 0) ssr.runner.clearCache();
  }

  #await(work: unknown[]): void {
    this.#finding = Promise.allSettled([this.#finding, ...work]).then(() => {});
  }
}
