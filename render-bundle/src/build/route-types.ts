// Runs in the build: serves "fermata:routes", and keeps its types in the folder of an app that imports it.
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import type { Plugin } from "vite";
import { findRoutes, ownFile } from "./app-files.ts";
import { readSource } from "./source-text.ts";

export function routesPlugin(): Plugin {
  return {
    name: "fermata:routes",
    enforce: "pre",
    resolveId: { filter: { id: /^fermata:routes$/ }, handler: () => ownFile("shared/route.ts").replaceAll("\\", "/") },
  };
}

export function writeRouteTypes(app: string): void {
  const file = path.join(app, "fermata-routes.d.ts");
  if (!existsSync(file) && !importsRoutes(app)) return;

  const text = typesOf(findRoutes(app).map(({ route }) => route));
  if (!existsSync(file) || readFileSync(file, "utf8").replaceAll("\r\n", "\n") !== text) writeFileSync(file, text);
}

function typesOf(routes: string[]): string {
  const entries = routes
    .filter((route) => route.startsWith("/"))
    .toSorted()
    .map((route) => {
      const parameters = [...route.matchAll(/\[(\[)?(\.\.\.)?(\w+)/g)];
      const given = parameters.map(([, optional, rest, name]) => {
        const type = "string | number | bigint";
        return `${JSON.stringify(name)}${optional ? "?" : ""}: ${rest ? `readonly (${type})[]` : type}`;
      });
      const read = parameters.map(([, , rest, name]) => `${JSON.stringify(name)}: string${rest ? "[]" : ""}`);
      return `    ${JSON.stringify(route)}: [{ ${given.join("; ")} }, { ${read.join("; ")} }];`;
    });
  return `// Written by each build from the files in pages/. Commit it, but do not edit it.
declare module "fermata:routes" {
  /** For each route, the parameters that route() takes, and those that its page gets. */
  interface Routes {
${entries.join("\n")}
  }

  /** The props of the page at a route. */
  export type PageProps<Route extends keyof Routes> = { params: Routes[Route][1] };

  /** The path of a page, with its parameters encoded. */
  export function route<Route extends keyof Routes>(
    route: Route,
    ...params: {} extends Routes[Route][0] ? [params?: Routes[Route][0]] : [params: Routes[Route][0]]
  ): string;
}
`;
}

/** By its text, as an import of types alone never reaches the bundler. */
function importsRoutes(folder: string): boolean {
  return readdirSync(folder, { withFileTypes: true }).some((entry) => {
    const file = path.join(folder, entry.name);
    if (entry.isDirectory()) return !/^(node_modules$|public$|\.)/.test(entry.name) && importsRoutes(file);
    return /\.m?[jt]sx?$/.test(entry.name) && readSource(file).includes("fermata:routes");
  });
}
