// Runs in `npm run dev`. The browser gets only references to actions, so none may be prebundled for it.
import { existsSync } from "node:fs";
import type { Plugin } from "vite";
import { hasDirective, readSource } from "../build/source-text.ts";

const prefix = "fermata-actions:";

/** For the prebundler. It skips the app's, and leaves a package's to be compiled as the app's are. */
export function leaveActionsPlugin(): Plugin {
  return {
    name: "fermata:leave-actions",
    resolveId: { filter: { id: /^fermata-actions:/ }, handler: (id) => ({ id, external: true }) },
    load: {
      filter: { id: /\.m?[jt]sx?$/ },
      handler(id) {
        const code = existsSync(id) ? readSource(id) : "";
        if (!hasDirective(code, "use server")) return;
        if (!id.includes("node_modules")) return "module.exports = {};";
        const source = JSON.stringify(prefix + id);
        const hasDefault = /\bexport\s+default\b|\bas\s+default\b/.test(code);
        return `export * from ${source};${hasDefault ? `export { default } from ${source};` : ""}`;
      },
    },
  };
}

export function packageActionsPlugin(): Plugin {
  return {
    name: "fermata:package-actions",
    enforce: "pre",
    resolveId: { filter: { id: /^fermata-actions:/ }, handler: (id) => id.slice(prefix.length) },
  };
}
