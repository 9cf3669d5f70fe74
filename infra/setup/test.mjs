// `npm test`: linters, type checker, then every test. Arguments go to xunit, and skip the linters.
// `npm run test:quick` builds only the tests and what they refer to, and runs those that start no site and no browser.
// `npm run format` mends what the formatters would refuse.
import { spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import path from "node:path";
import { readIfThere } from "../../render-bundle/tools/stamps.mjs";
import { findChromium } from "./chromium.mjs";
import { requirePrerequisites } from "./launch.mjs";
import { buildProject, install } from "./steps.mjs";
import { node24, root, run, state } from "./tools.mjs";

const solution = "tests/Fermata.slnx";
const args = process.argv.slice(2);
const isQuick = args[0] === "--quick";

/**
 * @param {string} program
 * @param {string[]} options
 */
function runTool(program, ...options) {
  console.log(`Running ${path.basename(program)}…`);
  run(node24(), [path.join(root, "node_modules", program), ...options]);
}

function lint() {
  runTool("oxfmt/bin/oxfmt", "--check");
  runTool("oxlint/bin/oxlint", "--deny-warnings");
  runTool("typescript/bin/tsc");
  console.log("Checking for APIs that older browsers lack…");
  run(node24(), ["infra/setup/browser-apis.mjs"]);
  console.log("Running dotnet format…");
  run("dotnet", ["format", solution, "--no-restore", "--verify-no-changes"]);
}

function testTypeScript() {
  runTool("vitest/vitest.mjs", "run", "--root", "tests/unit");
}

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

requirePrerequisites();
install();
// The compilers and sites of a test run live for seconds. These settings spare them work that only a long life repays.
process.env.DOTNET_TieredPGO ??= "0";
process.env.DOTNET_EnableWriteXorExecute ??= "0";
process.env.DOTNET_TC_CallCountThreshold ??= "1000";
// The tests build each app's bundle themselves. MSBuild reads properties from the environment.
process.env.BuildBundle = "false";

if (args[0] === "--format") {
  runTool("oxfmt/bin/oxfmt");
  run("dotnet", ["format", solution]);
} else if (isQuick) {
  run("dotnet", ["build", "tests/Fermata.Tests", "--configuration", "Release", "-p:RunAnalyzers=false"], {
    quiet: true,
  });
  if (args.length === 1) testTypeScript();
  test(["-trait", "Needs=Nothing", ...args.slice(1)]);
} else {
  console.log("Building, with the .NET analyzers…");
  // One compiler serves all projects, which halves the time. It ends by itself when it has been idle for ten minutes.
  run("dotnet", ["build", solution, "--configuration", "Release", "-nodeReuse:false"], { quiet: true });
  if (args.length === 0) lint();
  if (args.length === 0) testTypeScript();
  delete process.env.BuildBundle;
  buildProject("cli");
  test(args);
}
