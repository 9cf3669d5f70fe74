// Runs in `npm run dev`: has the packages that server components import behave as they do in a build.
import { readFileSync } from "node:fs";
import type { Plugin, RunnableDevEnvironment, ViteDevServer } from "vite";
import { barrelsPlugin } from "./barrels.ts";
import type { Prebundling } from "./prebundling.ts";
import { packageOf, usesReact } from "../build/packages.ts";
import { checkoutPackages } from "../build/resolve-plugins.ts";
import { hasDirective } from "../build/source-text.ts";

const quote = JSON.stringify;
const proxyPrefix = "\0virtual:vite-rsc/client-in-server-package-proxy/";
const clientReference = Symbol.for("react.client.reference");

/**
 * For a client component deep inside a package, plugin-rsc has SSR and the browser load that very file: a second copy,
 * beside the prebundled one that client components use. This loads it by the name under which the package exports it.
 */
export function librariesPlugins(prebundling: Prebundling): Plugin[] {
  const imported = new Map<string, { specifier: string; importer: string }>();
  let server: ViteDevServer;

  function notePick(id: string, specifier: string, importer: string): void {
    if (!packageOf(importer)) imported.set(id, { specifier, importer });
  }

  const libraries: Plugin = {
    name: "fermata:libraries",
    enforce: "pre",
    configureServer: (started) => void (server = started),
    async hotUpdate({ file, type, read }) {
      const isClient = this.environment.name === "ssr" && type !== "delete" && /\.[jt]sx?$/.test(file);
      if (isClient && hasDirective(await read(), "use client")) prebundling.expectImportsOf(server, file);
    },
    resolveId: {
      order: "pre",
      filter: { id: { include: /^[\w@][^:]*$/, exclude: checkoutPackages } },
      async handler(specifier, importer, options) {
        if (this.environment.name !== "rsc" || !importer || packageOf(importer)) return;
        const resolved = await this.resolve(specifier, importer, options);
        const owner = resolved && /\.[cm]?js(\?|$)/.test(resolved.id) ? packageOf(resolved.id) : undefined;
        if (resolved && owner && usesReact(owner)) {
          imported.set(resolved.id, { specifier, importer });
          prebundling.expectLibrary(server, specifier, importer);
        }
        return resolved;
      },
    },
    load: {
      filter: { id: /client-in-server-package-proxy\// },
      async handler(id) {
        const file = decodeURIComponent(id.slice(proxyPrefix.length));
        const { runner } = server.environments.rsc as RunnableDevEnvironment;
        const lines = new Map<string, string>();
        for (const [index, [entry, { specifier, importer }]] of [...imported].entries()) {
          const exports: unknown = runner.evaluatedModules.getModuleById(entry)?.exports;
          const references = [...referencesIn(exports)].filter(({ key }) => decodeURIComponent(key).endsWith(file));
          if (references.length === 0) continue;
          const prebundled = await this.resolve(specifier, importer);
          lines.set(entry, `import * as library${index} from ${quote(prebundled?.id ?? specifier)};`);
          for (const { name, path } of references) {
            const value = `library${index}${path.map((step) => `[${quote(step)}]`).join("")}`;
            lines.set(`#${name}`, `const _${name} = ${value}; export { _${name} as ${name} };`);
          }
        }
        return lines.size > 0 ? [...lines.values()].join("\n") : undefined;
      },
    },
  };
  return [libraries, barrelsPlugin(notePick)];
}

/** Also those in a namespace, such as Accordion.Root. */
function* referencesIn(value: unknown, path: string[] = []): Generator<{ key: string; name: string; path: string[] }> {
  const { $$typeof, $$id = "" } = (value ?? {}) as { $$typeof?: symbol; $$id?: string };
  if ($$typeof === clientReference) {
    const [key = "", name = ""] = $$id.split("#");
    yield { key, name, path };
  } else if (path.length < 2 && typeof value === "object" && value !== null) {
    for (const [name, inner] of Object.entries(value)) yield* referencesIn(inner, [...path, name]);
  }
}

/** Node runs CommonJS far better than Vite can. Only a package that needs our React has to pass through Vite. */
export function commonJsPlugin(): Plugin {
  return {
    name: "fermata:commonjs",
    enforce: "pre",
    applyToEnvironment: ({ name }) => name === "rsc",
    load: {
      filter: { id: /\/node_modules\/.*\.c?js(\?v=\w+)?$/ },
      handler(id) {
        const file = id.replace(/\?.*/, "");
        const owner = packageOf(file);
        if (!owner || id.startsWith("\0") || usesReact(owner) || checkoutPackages.test(owner.name)) return;
        const code = readFileSync(file, "utf8");
        const isModule = /(^|[;}])\s*(export\s*[{*]|export (default|const|function|class)\b|import\s*[\w{*"'])/m.test(
          code,
        );
        if (
          (isModule && !file.endsWith(".cjs")) ||
          !/\b(exports|require)\b/.test(code) ||
          /^["']use client/m.test(code)
        )
          return;
        return `const loaded = process.getBuiltinModule("module").createRequire(${quote(file)})(${quote(file)});
          __vite_ssr_exportAll__({ ...loaded });
          export default loaded?.__esModule ? loaded.default : loaded;`;
      },
    },
  };
}
