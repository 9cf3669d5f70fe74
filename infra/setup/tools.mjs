// These scripts run before anything is installed or compiled, on Node 20: so plain JavaScript, and little of it.
import { spawnSync } from "node:child_process";
import path from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const state = path.join(root, ".fermata");
export const windows = process.platform === "win32";
export const node24 = path.join(root, "node_modules/node/bin", windows ? "node.exe" : "node");

process.env.DOTNET_CLI_TELEMETRY_OPTOUT ??= "1";
process.env.TESTINGPLATFORM_TELEMETRY_OPTOUT ??= "1";
process.env.DOTNET_NOLOGO ??= "1";

/**
 * @param {string} message
 * @returns {never}
 */
export function fail(message) {
  console.error(message);
  process.exit(1);
}

/**
 * Runs a program at the root, and exits if it fails. A quiet one's output is shown only then.
 * @param {string} program
 * @param {string[]} args
 * @param {{ quiet?: boolean }} [options]
 */
export function run(program, args, { quiet = false } = {}) {
  const stdio = quiet ? "pipe" : "inherit";
  const shell = windows && program === "npm";
  const result = spawnSync(program, args, { cwd: root, stdio, shell, encoding: "utf8", maxBuffer: 1 << 28 });
  if (result.status === 0) return;
  if (result.error) fail(`${program} could not be run: ${result.error.message}`);
  if (quiet) console.error([...new Set(`${result.stdout}${result.stderr}`.split("\n"))].join("\n").trim());
  process.exit(result.status ?? 1);
}

export function requirePrerequisites() {
  if (Number.parseInt(process.versions.node) < 20) {
    fail(`Fermata needs Node 20 or later, and this is ${process.versions.node}: https://nodejs.org/en/download`);
  }
  const sdks = spawnSync("dotnet", ["--list-sdks"], { encoding: "utf8" }).stdout ?? "";
  if (!/^10\./m.test(sdks)) {
    fail("Fermata needs the .NET 10 SDK, with `dotnet` on the PATH: https://dotnet.microsoft.com/download/dotnet/10.0");
  }
}
