// Runs in the build: decides what an import may reach.
import { isBuiltin } from "node:module";
import path from "node:path";
import { createIdResolver, normalizePath, type Plugin } from "vite";
import { AppError, ownFile, relativeName } from "./app-files.ts";

export const checkoutPackages = /^(react|react-dom|react-server-dom-webpack|@fermata\/react|@vitejs\/plugin-rsc)(\/|$)/;

/** An app may lie anywhere, with or without a React of its own. It gets the checkout's. */
export function checkoutPlugin(): Plugin {
  return {
    name: "fermata:checkout",
    enforce: "pre",
    resolveId: {
      filter: { id: checkoutPackages },
      handler(id, _, options) {
        // plugin-rsc itself uses Flight's edge build, but React allows only one, and the Node build does all it does.
        const forNode = id.replace(/(react-server-dom(?:-webpack)?\/\w+)\.edge$/, "$1.node");
        return this.resolve(forNode, import.meta.filename, { ...options, skipSelf: true });
      },
    },
  };
}

/** Lets the bundler leave each part of "@fermata/react/client" to the pages that import it. */
export function ownPartsPlugin(): Plugin {
  const index = normalizePath(ownFile("client.ts"));
  return {
    name: "fermata:own-parts",
    apply: "build",
    enforce: "pre",
    resolveId: {
      filter: { id: /^\.\/shared\// },
      handler: (id, importer) =>
        importer === index ? { id: path.posix.join(index, "..", id), moduleSideEffects: false } : undefined,
    },
  };
}

/** As in a build, `paths` in tsconfig.json count where nothing else fits. They may well lead to types alone. */
export function tsconfigPathsPlugin(): Plugin {
  let resolve: ReturnType<typeof createIdResolver> | undefined;
  return {
    name: "fermata:tsconfig-paths",
    apply: "serve",
    enforce: "post",
    // It remembers which files there are.
    watchChange: () => (resolve = undefined),
    resolveId(id, importer) {
      if (!importer || importer.includes("/node_modules/") || /^[./]|:/.test(id)) return;
      resolve ??= createIdResolver(this.environment.getTopLevelConfig(), { tsconfigPaths: true });
      return resolve(this.environment, id, importer);
    },
  };
}

/** Vite would only warn of Node's modules, and the page would then fail in the browser. */
export function serverOnlyPlugin(app: string): Plugin {
  return {
    name: "fermata:server-only",
    enforce: "pre",
    resolveId: {
      filter: { id: /^(@fermata\/react\/server$|node:|[a-z_/]+$)/ },
      handler(id, importer) {
        if (!importer || importer.includes("node_modules")) return;
        const { name } = this.environment;
        const forbidden = id.startsWith("@") ? name !== "rsc" : name === "client" && isBuiltin(id) && isNodeOnly(id);
        if (!forbidden) return;
        throw new AppError(
          `${relativeName(app, importer)} imports "${id}", which works only on the server, but it is part of a ` +
            'client component, an island or a fragment. Move that code to a server component or a "use server" file.',
        );
      },
    },
  };
}

// Other bare names, such as "buffer" and "events", are also npm packages for the browser.
function isNodeOnly(id: string): boolean {
  return /^(node:|(fs|os|net|tls|child_process|http|https|crypto)(\/|$))/.test(id);
}
