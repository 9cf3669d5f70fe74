// Puts a bundle and Node into a .NET project's output.
import { cpSync, existsSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { fetchNode, ownRuntime, tryFetch } from "./node-runtime.mjs";
import { readIfThere } from "./stamps.mjs";
import { installed, packageFolder, version } from "./version.mjs";

/**
 * @param {string} bundle
 * @param {string} output
 */
export function placeBundle(bundle, output) {
  const target = path.join(output, "bundle");
  if (readIfThere(path.join(target, "manifest.json")) === readIfThere(path.join(bundle, "manifest.json"))) return;
  // Whole, so that no file of an earlier build is left to be deployed. The manifest comes last, as the sign that all is there.
  rmSync(target, { recursive: true, force: true });
  cpSync(bundle, target, { recursive: true, filter: (file) => file !== path.join(bundle, "manifest.json") });
  cpSync(path.join(bundle, "manifest.json"), path.join(target, "manifest.json"));
}

/**
 * Not in the format of MSBuild's warnings, which would stop a strict build.
 * infra/cli/Shipping/PackageCommand.cs says the same.
 * @param {string} bundle
 */
export function tellOfKeyFromSource(bundle) {
  if (!JSON.parse(readIfThere(path.join(bundle, "manifest.json")) ?? "{}").hasKeyFromSource) return;
  console.log(
    "Fermata: what inline actions close over is encrypted with a key that is made from the source. " +
      "If others can read that source, set FERMATA_ACTION_SECRET to a secret and publish again.",
  );
}

/**
 * Tells a built app where its source is, for hot reload. Fermata.AspNetCore/Registration/HotReload.cs reads it.
 * @param {string} root
 * @param {string} app
 * @param {string} output
 */
export function noteSource(root, app, output) {
  const entry = path.join(packageFolder, installed ? "dist/dev/watched.js" : "src/dev/watched.ts");
  // Just enough for the worker to start Vite, which then keeps the manifest up to date.
  const manifest = {
    version,
    build: "development",
    entry,
    development: true,
    routes: [{ route: "not-found" }],
    assets: [],
    fragments: [],
    crawlers: "",
  };
  const state = path.join(root, ".fermata", "dev", "app");
  writeFileSync(path.join(output, "fermata-source.json"), JSON.stringify({ app, state, manifest }));
}

/**
 * What is published for no system in particular is most likely for Linux. From Windows it gets both.
 * @param {string} root
 * @param {string} output
 * @param {{ runtime?: string, publish?: boolean }} target
 */
export function placeNode(root, output, { runtime, publish }) {
  if (runtime === "none") return;
  if (!runtime && !publish) {
    // Without one, the site runs the PATH's.
    const own = tryFetch(root, ownRuntime);
    return own && copyChanged(own, output);
  }

  const unstated = [ownRuntime.startsWith("linux") ? ownRuntime : "linux-x64"];
  if (!runtime && ownRuntime.startsWith("win") && tryFetch(root, ownRuntime)) unstated.push(ownRuntime);
  for (const name of runtime ? [runtime] : unstated) {
    const program = fetchNode(root, name);
    [program, path.join(program, "../LICENSE")].filter(existsSync).forEach((file) => copyChanged(file, output));
  }
}

/**
 * @param {string} file
 * @param {string} output
 */
function copyChanged(file, output) {
  const target = path.join(output, "node", path.basename(file));
  // Two patches may have the same size, and npm gives all files the same time. The folder's name has the version.
  const stamp = `${target}.version`;
  const origin = path.basename(path.dirname(file));
  if (existsSync(target) && readIfThere(stamp) === origin) return;
  cpSync(file, target);
  writeFileSync(stamp, origin);
}
