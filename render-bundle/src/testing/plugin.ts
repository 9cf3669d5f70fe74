// Runs in Vitest's own process.
import path from "node:path";
import { normalizePath, type Plugin, type UserConfig } from "vite";
import { ownFile } from "../build/app-files.ts";
import { listServices } from "../build/service-list.ts";
import { moduleFor } from "../build/service-modules.ts";
import { readSource } from "../build/source-text.ts";

const quote = JSON.stringify;
const files: Record<string, string> = {
  "@fermata/react/server": "testing/server.ts",
  "fermata:routes": "shared/route.ts",
};

/**
 * Lets Vitest import pages, components and actions. Each method of a C# service is a `vi.fn()`.
 * @example
 * export default defineConfig({ plugins: [fermata()] });
 */
export function fermata({ app = "app" }: { /** The app folder, from Vitest's root. */ app?: string } = {}): Plugin {
  let types = "";
  return {
    name: "fermata:vitest",
    enforce: "pre",
    // Its modules use import.meta.env, and the test's mocks.
    config: () => ({ test: { server: { deps: { inline: [/@fermata[\\/]react/] } } } }) as UserConfig,
    configResolved: ({ root }) => void (types = path.resolve(root, app, "fermata-dotnet.d.ts")),
    resolveId(id) {
      if (Object.hasOwn(files, id)) return normalizePath(ownFile(files[id]!));
      if (/^(fermata:(dotnet|queries)|server-only|client-only)$/.test(id)) return `\0${id}`;
      return id.endsWith("?image")
        ? `\0fermata-image:${encodeURIComponent(path.basename(id, "?image"))}.js`
        : undefined;
    },
    load(id) {
      if (id === "\0server-only" || id === "\0client-only") return "export {};";
      if (id.startsWith("\0fermata-image:")) {
        const src = `/${id.slice("\0fermata-image:".length, -".js".length)}`;
        return `export default ${quote({ src, srcSet: "", width: 100, height: 100 })};`;
      }
      if (id !== "\0fermata:dotnet" && id !== "\0fermata:queries") return;

      const { dotnet, queries } = listServices(readSource(types));
      const runtime = normalizePath(ownFile("testing/services.ts"));
      const module = id.endsWith("dotnet")
        ? moduleFor(dotnet, runtime, "ServiceError, attempt, submit")
        : moduleFor(queries, runtime, "ServiceError");
      return `import { vi } from "vitest"; import { mockWith } from ${quote(runtime)}; mockWith(vi.fn); ${module}`;
    },
  };
}
