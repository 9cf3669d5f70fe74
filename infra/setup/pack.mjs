// `npm run pack -- --out DIR`: makes the six packages. It publishes nothing.
import { cpSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";
import { fail } from "../../render-bundle/tools/programs.mjs";
import { once } from "../../render-bundle/tools/stamps.mjs";
import { version } from "../../render-bundle/tools/version.mjs";
import { requirePrerequisites } from "./launch.mjs";
import { buildProject, install, signatureOf } from "./steps.mjs";
import { node24, readJson, root, run, serverOptions, state } from "./tools.mjs";

const work = path.join(state, "pack");
const packages = path.join(work, "packages");

// npm and NuGet never read one version twice, so what a site installs has a revision too: the second of its packing.
const revision = Math.floor((Date.now() - Date.UTC(2026, 0)) / 1000);
const packageVersion = `${version}.${revision}`;
// After a pull, npm leaves an installed package alone if its version is the lock file's, whatever its contents.
const npmVersion = `${version}+${revision}`;

/**
 * @param {string} from
 * @param {string} to
 */
function stage(from, to) {
  cpSync(path.resolve(root, from), path.join(work, to), { recursive: true });
}

/**
 * @param {string} folder
 * @param {{ name: string }} manifest
 * @param {string} destination
 */
function packNpm(folder, manifest, destination) {
  writeFileSync(
    path.join(work, folder, "package.json"),
    JSON.stringify({ ...manifest, version: npmVersion, packageVersion }, null, 2),
  );
  run("npm", ["pack", "--pack-destination", destination], { cwd: path.join(work, folder), quiet: true });
  const name = path.join(destination, manifest.name.replace("@fermata/", "fermata-"));
  renameSync(`${name}-${npmVersion}.tgz`, `${name}-${version}.tgz`);
}

/** @param {string[]} args */
function packNuGet(...args) {
  run("dotnet", ["pack", ...args, "--configuration", "Release", "--output", packages, ...serverOptions()], {
    quiet: true,
  });
}

/** The checkout runs this package from its source, but Node strips no types under node_modules. */
function packReact() {
  const compiler = path.join(root, "node_modules/typescript/bin/tsc");
  run(node24(), [
    compiler,
    "--project",
    "render-bundle/tsconfig.package.json",
    "--outDir",
    path.join(work, "react/dist"),
  ]);
  for (const name of ["tools", "README.md", "app.d.ts"]) stage(`render-bundle/${name}`, `react/${name}`);
  const { publishConfig, devDependencies: _, ...manifest } = readJson("render-bundle/package.json");
  packNpm("react", { ...manifest, ...publishConfig }, packages);
}

/** @param {string} destination */
function packCommandLine(destination) {
  const manifest = {
    name: "fermata",
    description: "Makes, runs and deploys Fermata sites: streaming React for .NET",
    private: true,
    type: "module",
    bin: { fermata: "fermata.mjs" },
    azuriteVersion: readJson("package.json").devDependencies.azurite,
    engines: readJson("package.json").engines,
  };
  packNpm("fermata", manifest, destination);
}

/** The template names its dependencies with "*", and gets the versions that Fermata is tested with. */
function stageTemplate() {
  stage("infra/template/content", "template");
  stage("host.json", "template/functions/host.json");
  stage("local.settings.sample.json", "template/functions/local.settings.sample.json");
  stage("infra/azure", "template/functions/infra/azure");
  const npm = {
    ...readJson("package.json").devDependencies,
    ...readJson("render-bundle/package.json").devDependencies,
  };
  const nuget = readFileSync(path.join(root, "Directory.Packages.props"), "utf8");
  const nugetVersion = (/** @type {string} */ name) =>
    nuget.split(`"${name}" Version="`)[1]?.split('"')[0] ?? packageVersion;

  for (const file of ["common/package.json", "functions/MySite.csproj", "aspnetcore/MySite.csproj"]) {
    const text = readFileSync(path.join(work, "template", file), "utf8")
      .replaceAll("VERSION.tgz", `${packageVersion}.tgz`)
      .replace(/"([^"]+)": "\*"/g, (_, name) => `"${name}": "${npm[name]}"`)
      .replace(/"([^"]+)" Version="\*"/g, (_, name) => `"${name}" Version="${nugetVersion(name)}"`);
    writeFileSync(path.join(work, "template", file), text);
  }

  // Only a function app needs storage to run.
  const common = path.join(work, "template/common/package.json");
  writeFileSync(
    path.join(work, "template/aspnetcore/package.json"),
    readFileSync(common, "utf8").replace(/ *"azurite".*\n/, ""),
  );
  renameSync(common, path.join(work, "template/functions/package.json"));
}

/** @param {string} commandLine */
function packAll(commandLine) {
  console.log(`Packing Fermata ${version}…`);
  rmSync(work, { recursive: true, force: true });
  mkdirSync(packages, { recursive: true });
  const versionOption = `-p:PackageVersion=${packageVersion}`;
  packNuGet("functions/Fermata.AzureFunctions", versionOption);
  packNuGet("functions/Fermata.AspNetCore", versionOption, "--no-build", "-p:BuildProjectReferences=false");
  packNuGet("functions/Fermata.EntityFrameworkCore", versionOption, "-p:BuildProjectReferences=false");
  packReact();

  cpSync(commandLine, path.join(work, "fermata/cli"), {
    recursive: true,
    filter: (file) => !/\.(pdb|xml)$/.test(file),
  });
  for (const name of ["fermata.mjs", "launch.mjs", "npx-cache.mjs"]) stage(`infra/setup/${name}`, `fermata/${name}`);
  stage("infra/cli/README.md", "fermata/README.md");

  // The template holds all that a site installs. The command line in it carries no packages, or each would contain the other.
  stageTemplate();
  stage(packages, "template/common/vendor/fermata");
  const vendor = path.join(work, "template/common/vendor/fermata");
  packCommandLine(vendor);
  for (const name of ["fermata", "fermata-react"]) {
    renameSync(path.join(vendor, `${name}-${version}.tgz`), path.join(vendor, `${name}-${packageVersion}.tgz`));
  }
  packNuGet("infra/template", `-p:TemplateContent=${path.join(work, "template")}`);

  stage(packages, "fermata/packages");
  packCommandLine(packages);
}

function outputFolder() {
  try {
    const { values, positionals } = parseArgs({ options: { out: { type: "string" } }, allowPositionals: true });
    // Without "--", npm keeps the option for itself, and passes on only a value that follows a space.
    const kept = process.env.npm_config_out === "true" ? positionals.pop() : process.env.npm_config_out;
    if (positionals.length > 0) throw new Error(`Unexpected argument '${positionals[0]}'.`);
    return path.resolve(process.env.INIT_CWD ?? "", values.out ?? kept ?? path.join(state, "packages"));
  } catch (error) {
    return fail(`${/** @type {Error} */ (error).message}\nUsage: npm run pack -- --out DIR`);
  }
}

const output = outputFolder();
requirePrerequisites();
install();
const commandLine = buildProject("cli");
const inputs = ["functions", "infra", "render-bundle", "host.json", "local.settings.sample.json"];
once(state, path.join(state, "pack.stamp"), signatureOf(inputs), () => packAll(commandLine));
cpSync(packages, output, { recursive: true });
for (const name of readdirSync(packages)) console.log(path.join(output, name));
