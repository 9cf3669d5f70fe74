// Installs and builds, each only when something has changed.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { exclusively, hash, once, readIfThere, signature } from "./stamps.mjs";
import { fail, node24, root, run, state } from "./tools.mjs";

const sharedInputs = ["Directory.Build.props", "Directory.Packages.props", "global.json", ".editorconfig"];
const workerInputs = ["Fermata.csproj", "functions", "host.json"];
const forAzure = ["--runtime", "linux-x64", "--self-contained", "false", "-p:PublishReadyToRun=true"];

/** @type {Record<string, { what: string, inputs: string[], command: string[] }>} */
const projects = {
  cli: { what: "the command line", inputs: ["infra/cli"], command: ["build", "infra/cli"] },
  worker: { what: "the function app", inputs: workerInputs, command: ["build", "Fermata.csproj"] },
  azure: {
    what: "the function app for Azure",
    inputs: workerInputs,
    command: ["publish", "Fermata.csproj", ...forAzure],
  },
  empty: { what: "the empty function", inputs: ["tests/bench/empty"], command: ["build", "tests/bench/empty"] },
  jering: { what: "the Jering peer", inputs: ["tests/bench/jering"], command: ["build", "tests/bench/jering"] },
  bench: {
    what: "the benchmark",
    inputs: ["tests/bench/runner", "infra/cli"],
    command: ["build", "tests/bench/runner"],
  },
};

export function install() {
  const version = hash(readFileSync(path.join(root, "package-lock.json"), "utf8"));
  once(path.join(root, "node_modules/.fermata-installed"), version, () => {
    console.log("Installing npm packages…");
    run("npm", ["install", "--no-save", "--include=dev"], { quiet: true });
    if (!existsSync(node24))
      fail("Node 24 was not installed. Allow install scripts: npm rebuild node --ignore-scripts=false");
  });
}

/**
 * @param {string} name
 * @returns {string} The output folder.
 */
export function buildProject(name) {
  const { what, inputs, command } = projects[name] ?? fail(`There is no project "${name}".`);
  const output = path.join(state, name);
  once(path.join(state, `${name}.stamp`), signature([...sharedInputs, ...inputs]), () => {
    console.log(`Building ${what}…`);
    rmSync(output, { recursive: true, force: true });
    const options = [
      "--configuration",
      "Release",
      "--output",
      output,
      "-p:BuildBundle=false",
      "--disable-build-servers",
    ];
    run("dotnet", [...command, ...options], { quiet: true });
  });
  return output;
}

/**
 * Each build gets a folder of its own, because a running site may still be using the last one.
 * @param {string} app
 * @returns {string} The bundle's folder.
 */
export function buildBundle(app) {
  if (!existsSync(app)) fail(`The app folder ${app} does not exist.`);
  const builds = path.join(state, "apps", `${path.basename(app).replace(/\W/g, "")}-${hash(app)}`);
  const inputs = [app, path.join(app, "node_modules/.package-lock.json"), "render-bundle/src", "package-lock.json"];
  const variables = JSON.stringify(Object.entries(process.env).filter(([name]) => name.startsWith("VITE_")));

  return exclusively(() => {
    mkdirSync(builds, { recursive: true });
    const version = signature(inputs) + hash(variables);
    const earlier = readdirSync(builds)
      .toSorted()
      .map((name) => path.join(builds, name));
    const last = earlier.at(-1);
    if (last && readIfThere(path.join(last, "stamp")) === version + imported(last)) return path.join(last, "bundle");

    console.log(`Building the app in ${app}…`);
    for (const old of earlier.slice(0, -5)) rmSync(old, { recursive: true, force: true });
    const build = path.join(builds, String(Date.now()));
    run(node24, [path.join(root, "render-bundle/src/build/build.ts"), app, path.join(build, "bundle")]);
    writeFileSync(path.join(build, "stamp"), version + imported(build));
    return path.join(build, "bundle");
  });
}

/**
 * The signature of every file that a build read, wherever it lies.
 * @param {string} build
 */
function imported(build) {
  return signature(JSON.parse(readIfThere(path.join(build, "sources.json")) ?? "[]"));
}
