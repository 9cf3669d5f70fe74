// `npm test`: linters, type checker, then every test. Arguments go to xunit, and skip the linters.
// `npm run test:quick` builds only the tests and what they refer to, and runs those that start no site and no browser.
// `npm run format` mends what the formatters would refuse.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { rmSync } from "node:fs";
import path from "node:path";
import { readIfThere } from "../../render-bundle/tools/stamps.mjs";
import { findChromium } from "./chromium.mjs";
import { requirePrerequisites } from "./launch.mjs";
import { usePrecompiledLibraries } from "./precompile.mjs";
import { buildProject, install } from "./steps.mjs";
import { root, run, runTool, runUnitTests, state } from "./tools.mjs";

const solution = "tests/Fermata.slnx";
const args = process.argv.slice(2);
const isQuick = args[0] === "--quick";

/** @param {string[]} options For xunit. */
function test(options) {
  const results = path.join(state, "test-results.xml");
  rmSync(results, { force: true });
  const tests = path.join(root, "tests/Fermata.Tests/bin/Release/net10.0/Fermata.Tests.dll");
  // The headless shell makes no window for each tab, and takes under a third of the CPU.
  const chromium = isQuick ? "" : findChromium("chromium-headless-shell", "chrome-headless-shell");
  const env = { ...process.env, FERMATA_CHROMIUM: chromium };
  const { status } = spawnSync("dotnet", [tests, "-noLogo", "-noColor", "-result-xml", results, ...options], {
    stdio: "inherit",
    env,
  });

  const summary = /<assembly [^>]*>/.exec(readIfThere(results) ?? "")?.[0] ?? "";
  const count = (/** @type {string} */ name) => new RegExp(` ${name}="(\\d+)"`).exec(summary)?.[1] ?? 0;
  console.log(`${count("passed")} passed, ${count("failed")} failed, ${count("skipped")} skipped`);
  process.exit(status ?? 1);
}

/** @param {string[]} options For xunit. */
function testWithSites(options) {
  delete process.env.BuildBundle;
  buildProject("cli");
  // Some fifty builds load the same Vite.
  process.env.NODE_COMPILE_CACHE ??= path.join(state, "compile-cache");
  test(options);
}

function buildSolution() {
  console.log("Building, with the .NET analyzers…");
  run("dotnet", ["build", solution, "--configuration", "Release", "-nodeReuse:false"], { quiet: true });
}

/** Neither half needs the other, and neither keeps two cores busy. */
async function buildAndLint() {
  const typeScript = spawn(process.execPath, ["infra/setup/check-typescript.mjs"], { cwd: root, stdio: "inherit" });
  const ended = once(typeScript, "exit");
  process.on("exit", () => typeScript.kill());
  buildSolution();
  console.log("Running dotnet format…");
  run("dotnet", ["format", solution, "--no-restore", "--verify-no-changes"]);
  const [status] = await ended;
  if (status !== 0) process.exit(status ?? 1);
}

requirePrerequisites();
// The compilers and sites of a test run live for seconds. These settings spare them work that only a long life repays.
process.env.DOTNET_TieredPGO ??= "0";
process.env.DOTNET_EnableWriteXorExecute ??= "0";
process.env.DOTNET_TC_CallCountThreshold ??= "1000";
// One compiler serves all builds, which halves their time. It ends by itself when it has been idle for ten minutes.
process.env.UseSharedCompilation ??= "true";
// The tests build each app's bundle themselves. MSBuild reads properties from the environment.
process.env.BuildBundle = "false";

if (args[0] === "--format") {
  install();
  runTool("oxfmt/bin/oxfmt");
  run("dotnet", ["format", solution]);
} else if (isQuick) {
  install();
  run("dotnet", ["build", "tests/Fermata.Tests", "--configuration", "Release", "-p:RunAnalyzers=false"], {
    quiet: true,
  });
  if (args.length === 1) runUnitTests();
  test(["-trait", "Needs=Nothing", ...args.slice(1)]);
} else if (args.length > 0) {
  install();
  buildSolution();
  testWithSites(args);
} else {
  await buildAndLint();
  usePrecompiledLibraries();
  testWithSites([]);
}
