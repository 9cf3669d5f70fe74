// A test run starts over a hundred sites, and each would compile the same libraries just in time.
import { copyFileSync, rmSync } from "node:fs";
import path from "node:path";
import { ownRuntime } from "../../render-bundle/tools/node-runtime.mjs";
import { buildProject } from "./steps.mjs";
import { readJson, root } from "./tools.mjs";

const programs = {
  Fermata: ".",
  TestSite: "tests/TestSite",
  "TestSite.Kestrel": "tests/TestSite/Kestrel",
  RazorSite: "tests/RazorSite",
  "Fermata.Tests": "tests/Fermata.Tests",
};

/** Gives the tests' programs the ReadyToRun libraries of the package for Azure. Their next build takes that back. */
export function usePrecompiledLibraries() {
  if (ownRuntime !== "linux-x64") return;
  const azure = buildProject("azure");
  const precompiled = librariesOf(azure, "Fermata");
  for (const [name, project] of Object.entries(programs)) {
    const output = path.join(root, project, "bin/Release/net10.0");
    for (const [file, version] of librariesOf(output, name)) {
      if (precompiled.get(file) !== version) continue;
      // MSBuild can be set to make it a hard link into NuGet's cache.
      rmSync(path.join(output, file));
      copyFileSync(path.join(azure, file), path.join(output, file));
    }
  }
}

/**
 * @param {string} output
 * @param {string} program
 * @returns {Map<string, string>} The package and version that each file comes from.
 */
function librariesOf(output, program) {
  const { targets, runtimeTarget } = readJson(path.join(output, `${program}.deps.json`));
  const libraries = new Map();
  for (const [version, { runtime = {} }] of Object.entries(targets[runtimeTarget.name])) {
    for (const file of Object.keys(runtime)) libraries.set(path.basename(file), version);
  }
  libraries.delete(`${program}.dll`);
  return libraries;
}
