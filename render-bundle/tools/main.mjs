// The build steps, for the command line and for MSBuild. Each takes --root, the folder of the site's package.json.
//   bundle --app DIR              builds an app
//   types --app DIR --out DIR     writes the types of a project's services, from its output
//   node [--runtime RID]          finds or fetches Node
//   place --app DIR --out DIR     does all three, into a project's output
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";
import { buildBundle } from "./bundle.mjs";
import { writeTypes } from "./dotnet-types.mjs";
import { fetchNode, ownNode } from "./node-runtime.mjs";
import { noteSource, placeBundle, placeNode, tellOfKeyFromSource } from "./place.mjs";
import { fail } from "./programs.mjs";
import { packageVersion } from "./version.mjs";

const text = /** @type {const} */ ({ type: "string", default: "" });
const { positionals, values } = parseArgs({
  allowPositionals: true,
  options: { root: text, app: text, out: text, runtime: text, version: text, host: text, publish: { type: "boolean" } },
});
const { root, app, out, runtime } = values;

// src/build/app-files.ts reads it.
process.env.FERMATA_HOST = values.host || "functions";

if (values.version && values.version !== packageVersion) {
  fail(
    `error FERMATA104: The NuGet package Fermata.AspNetCore is ${values.version}, but the npm package @fermata/react is ` +
      `${packageVersion}. Run \`fermata add\` on this project to bring all its packages to one version.`,
  );
}

// Each ignores itself, whatever the project's own .gitignore says.
mkdirSync(path.join(root, ".fermata"), { recursive: true });
for (const folder of [".fermata", "node_modules"].map((name) => path.join(root, name)).filter(existsSync)) {
  if (!existsSync(path.join(folder, ".gitignore"))) writeFileSync(path.join(folder, ".gitignore"), "*\n");
}

/** @type {Record<string, () => string>} */
const steps = {
  bundle: () => buildBundle(root, app),
  node: () => (runtime ? fetchNode(root, runtime) : ownNode(root)),
  types() {
    writeTypes(out, app);
    return app;
  },
  place() {
    writeTypes(out, app);
    placeBundle(buildBundle(root, app), out);
    placeNode(root, out, values);
    if (values.publish) tellOfKeyFromSource(path.join(out, "bundle"));
    else noteSource(root, app, out);
    return out;
  },
};
// infra/cli/Workspace.cs reads this line.
console.log(`Built: ${steps[positionals[0] ?? ""]?.()}`);
