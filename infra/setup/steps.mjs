// Installs and builds, each only when something has changed.
import { rmSync } from "node:fs";
import path from "node:path";
import { fail } from "../../render-bundle/tools/programs.mjs";
import { hash, once, readIfThere, signature } from "../../render-bundle/tools/stamps.mjs";
import { root, run, serverOptions, state } from "./tools.mjs";

const sharedInputs = [
  "Directory.Build.props",
  "Directory.Packages.props",
  "global.json",
  ".editorconfig",
  "package.json",
];
const workerInputs = ["Fermata.csproj", "functions", "host.json"];
const forAzure = ["--runtime", "linux-x64", "--self-contained", "false", "-p:PublishReadyToRun=true"];
// As in the template's Dockerfile.
const forImage = [
  "--use-current-runtime",
  "--self-contained",
  "-p:PublishReadyToRun=true",
  "-p:PublishReadyToRunComposite=true",
];

/** @type {Record<string, { what: string, inputs: string[], command: string[] }>} */
const projects = {
  cli: {
    what: "the command line",
    inputs: [
      "infra/cli",
      "functions/Fermata.AspNetCore/Bundles/BuildId.cs",
      "functions/Fermata.AspNetCore/Configuration",
    ],
    command: ["build", "infra/cli"],
  },
  worker: { what: "the function app", inputs: workerInputs, command: ["build", "Fermata.csproj"] },
  azure: {
    what: "the function app for Azure",
    inputs: workerInputs,
    command: ["publish", "Fermata.csproj", ...forAzure],
  },
  kestrel: {
    what: "the ASP.NET Core app",
    inputs: ["infra/aspnetcore", "functions"],
    command: ["build", "infra/aspnetcore"],
  },
  "bench-site": {
    what: "the benchmark's function app",
    inputs: [...workerInputs, "tests/bench/site"],
    command: ["publish", "tests/bench/site", ...forAzure],
  },
  "bench-kestrel": {
    what: "the benchmark's ASP.NET Core app",
    inputs: ["functions", "tests/bench/site", "tests/bench/kestrel"],
    command: ["publish", "tests/bench/kestrel", ...forAzure],
  },
  "bench-image": {
    what: "the benchmark's ASP.NET Core app, as for a container",
    inputs: ["functions", "tests/bench/site", "tests/bench/kestrel"],
    command: ["publish", "tests/bench/kestrel", ...forImage],
  },
  "bench-views": {
    what: "the benchmark's Razor app",
    inputs: ["functions", "tests/bench/views"],
    command: ["build", "tests/bench/views"],
  },
  empty: { what: "the empty function", inputs: ["tests/bench/empty"], command: ["build", "tests/bench/empty"] },
  jering: { what: "the Jering peer", inputs: ["tests/bench/jering"], command: ["build", "tests/bench/jering"] },
  bench: {
    what: "the benchmark",
    inputs: ["tests/bench/runner", "tests/bench/site", "infra/cli", "functions"],
    command: ["build", "tests/bench/runner"],
  },
};

/** @param {string[]} inputs */
export function signatureOf(inputs) {
  return signature([...sharedInputs, ...inputs].map((input) => path.join(root, input)));
}

export function install() {
  // npm leaves the lock file out when it installs this repository from git.
  const version = hash(readIfThere(path.join(root, "package-lock.json")) ?? "");
  once(state, path.join(root, "node_modules/.fermata-installed"), version, () => {
    console.log("Installing npm packages…");
    run("npm", ["install", "--no-save", "--include=dev"], { quiet: true });
  });
}

/**
 * @param {string} name
 * @returns {string} The output folder.
 */
export function buildProject(name) {
  const { what, inputs, command } = projects[name] ?? fail(`There is no project "${name}".`);
  const output = path.join(state, name);
  once(state, path.join(state, `${name}.stamp`), signatureOf(inputs), () => {
    console.log(`Building ${what}…`);
    rmSync(output, { recursive: true, force: true });
    const options = ["--configuration", "Release", "--output", output, "-p:BuildBundle=false", ...serverOptions()];
    run("dotnet", [...command, ...options], { quiet: true });
  });
  return output;
}
