// Runs in the build: warns of the habits that habits.ts lists.
import { existsSync, globSync } from "node:fs";
import path from "node:path";
import { normalizePath, type Plugin } from "vite";
import { AppError, relativeName, sourceFolder } from "./app-files.ts";
import { habitsIn, importAdvice, settingsHabitIn, strayHabitIn } from "./habits.ts";
import { hasDirective, readSource } from "./source-text.ts";

export function habitsPlugin(app: string): Plugin {
  const said = new Set<string>();
  function warn(file: string, habit: string | undefined): void {
    const warning = `Warning: ${file}: ${habit}`;
    if (habit && !said.has(warning)) console.warn(warning);
    said.add(warning);
  }

  return {
    name: "fermata:habits",
    enforce: "pre",
    configResolved() {
      for (const file of strayInSite(app)) warn(relativeName(app, file), `This file is not read. Move it into ${app}.`);
      for (const name of globSync(["*.{js,mjs,ts}", "{pages,api}/**/*.{js,jsx,ts,tsx}"], { cwd: app })) {
        const file = name.replaceAll("\\", "/");
        warn(
          file,
          strayHabitIn(file, () => readSource(path.join(app, file))),
        );
      }
    },
    transform: {
      filter: { id: { include: /\.([jt]sx?|mdx)$/, exclude: /\/node_modules\// } },
      async handler(code, id) {
        const file = relativeName(app, id);
        for (const [, name = ""] of code.matchAll(/^import\b[^;"']*["'](next\/[\w/]+)["']/gm)) {
          if (importAdvice[name] && !(await this.resolve(name, id))) {
            throw new AppError(`${file} imports "${name}". ${importAdvice[name]}`);
          }
        }
        for (const habit of habitsIn(file, code)) warn(file, habit);
        const isOwn = id.startsWith(normalizePath(sourceFolder));
        if (this.environment.name === "client" && !isOwn && !hasDirective(code, "use server"))
          warn(file, settingsHabitIn(code));
      },
    },
  };
}

/** Vite's root is the app's folder, where other projects have it beside package.json. */
function strayInSite(app: string): string[] {
  let site = app;
  while (!existsSync(path.join(site, "package.json"))) {
    if (site === path.dirname(site)) return [];
    site = path.dirname(site);
  }
  return globSync(["vite.config.*", ".env", ".env.{local,development,production}"], { cwd: site })
    .filter((name) => !existsSync(path.join(app, name)))
    .map((name) => path.join(site, name));
}
