// Runs in `npm run dev`. Vite follows an edit by itself. A file that comes or goes can change what any import means.
import { getPluginApi } from "@vitejs/plugin-rsc";
import { normalizePath, type Plugin, type RunnableDevEnvironment, type ViteDevServer } from "vite";

export function recoveryPlugin(): Plugin {
  return {
    name: "fermata:recovery",
    configureServer(server) {
      server.watcher.on("add", () => startOver(server));
      server.watcher.on("unlink", (file) => {
        const { manager } = getPluginApi(server.config)!;
        delete manager.clientReferenceMetaMap[normalizePath(file)];
        manager.serverReferences.deleteClaim("rsc:use-server", normalizePath(file));
        startOver(server);
      });
    },
  };
}

/** Forgets how the app's files were compiled, and all that the server has run of them: holes register anew, too. */
export function startOver(server: ViteDevServer): void {
  for (const environment of Object.values(server.environments)) {
    const { moduleGraph } = environment;
    const seen = new Set<Parameters<typeof moduleGraph.invalidateModule>[0]>();
    for (const module of moduleGraph.idToModuleMap.values()) {
      if (!module.id?.includes("/node_modules/")) moduleGraph.invalidateModule(module, seen);
    }
    // What a URL without its ending stood for.
    (moduleGraph as { _unresolvedUrlToModuleMap?: Map<string, unknown> })["_unresolvedUrlToModuleMap"]?.clear();
    if ("runner" in environment) (environment as RunnableDevEnvironment).runner.clearCache();
  }
  server.hot.send({ type: "custom", event: "rsc:update" });
}
