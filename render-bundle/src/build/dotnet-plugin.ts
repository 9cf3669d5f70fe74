// Runs in the build: serves "fermata:dotnet" and "fermata:queries" from their types, which tools/dotnet-types.mjs keeps in the app's folder.
import { existsSync } from "node:fs";
import path from "node:path";
import { normalizePath, type Plugin } from "vite";
import { AppError, ownFile, relativeName } from "./app-files.ts";
import { listServices, type ServiceList } from "./service-list.ts";
import { moduleFor } from "./service-modules.ts";
import { readSource } from "./source-text.ts";

export const dotnetModule = "\0fermata-dotnet";
export const queriesModule = "\0fermata-queries";

// Each service's queries are a module of their own, so that a page loads only the names of those that it imports.
const ofService = `${queriesModule}/`;
const quote = JSON.stringify;

export function dotnetPlugin(app: string): Plugin {
  const types = path.join(app, "fermata-dotnet.d.ts");
  let parsed: { text: string; list: ServiceList } | undefined;

  // Each importer and each service asks, in every pass of a build. In development the file may have changed since.
  function services(): ServiceList {
    const text = readSource(types);
    if (parsed?.text !== text) parsed = { text, list: listServices(text) };
    return parsed.list;
  }

  return {
    name: "fermata:dotnet",
    enforce: "pre",
    configEnvironment: (name) => ({ define: { "import.meta.env.FERMATA_SSR": quote(name === "ssr") } }),
    resolveId: {
      filter: { id: /^fermata:(dotnet|queries(\/.+)?)$/ },
      handler(id, importer = "", options) {
        // The scan for packages to prebundle also passes through server code.
        if ("scan" in options && options.scan) return { id: dotnetModule, external: true };
        if (importer === queriesModule) return { id: ofService + id.split("/")[1], moduleSideEffects: false };
        const file = relativeName(app, importer.replace(/\?.*/, ""));
        if (id === "fermata:queries") {
          if (existsSync(types) && services().queries.size > 0) return { id: queriesModule, moduleSideEffects: false };
          throw new AppError(
            `${file} imports "fermata:queries", but the .NET project has no method marked [ReactQuery].`,
          );
        }
        if (this.environment.name === "client") {
          throw new AppError(
            `${file} imports "fermata:dotnet", which works only on the server, but it is part of a client component. ` +
              'Move the call to a server component or a "use server" file, or mark the method [ReactQuery] and import it from "fermata:queries". To use only its types, write "import type".',
          );
        }
        if (existsSync(types)) return dotnetModule;
        throw new AppError(
          `${file} imports "fermata:dotnet", but the .NET project has no class marked [ReactService].`,
        );
      },
    },
    load(id) {
      if (!isOwn(id)) return;
      const { dotnet, queries } = services();
      const runtime = ownFile(this.environment.name === "client" ? "browser/query.ts" : "node/dotnet.ts");
      if (id === dotnetModule) return moduleFor(dotnet, runtime, "ServiceError, attempt, submit");
      if (id !== queriesModule) {
        const service = id.slice(ofService.length);
        return moduleFor(new Map([[service, queries.get(service) ?? []]]), runtime, "");
      }
      const exports = Array.from(queries.keys(), (name) => `export { ${name} } from "fermata:queries/${name}";`);
      return `export { ServiceError } from ${quote(runtime)}; ${exports.join(" ")}`;
    },
    hotUpdate({ file }) {
      if (file !== normalizePath(types)) return;
      const modules = [...this.environment.moduleGraph.idToModuleMap].filter(([id]) => isOwn(id));
      return modules.length > 0 ? modules.map(([, module]) => module) : undefined;
    },
  };
}

function isOwn(id: string): boolean {
  return id === dotnetModule || id.startsWith(queriesModule);
}
