// Where things are in the checkout. These scripts run before anything is installed, on Node 20.
import { readFileSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { ownNode } from "../../render-bundle/tools/node-runtime.mjs";
import { run as runIn } from "../../render-bundle/tools/programs.mjs";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const state = path.join(root, ".fermata");
export const node24 = () => ownNode(root);

/** @param {string} file */
export const readJson = (file) => JSON.parse(readFileSync(path.resolve(root, file), "utf8"));

process.env.TESTINGPLATFORM_TELEMETRY_OPTOUT ??= "1";

/** A build leaves no process behind, unless the caller has asked for the shared compiler, as `npm test` does. */
export function serverOptions() {
  return process.env.UseSharedCompilation === "true" ? ["-maxCpuCount:1"] : ["--disable-build-servers"];
}

/**
 * @param {string} program
 * @param {string[]} args
 * @param {{ quiet?: boolean, cwd?: string }} [options]
 */
export function run(program, args, options) {
  runIn(program, args, { cwd: root, ...options });
}

/**
 * @param {string} program Under node_modules.
 * @param {string[]} options
 */
export function runTool(program, ...options) {
  console.log(`Running ${path.basename(program)}…`);
  run(node24(), [path.join(root, "node_modules", program), ...options]);
}

export function runUnitTests() {
  runTool("vitest/vitest.mjs", "run", "--root", "tests/unit");
}
