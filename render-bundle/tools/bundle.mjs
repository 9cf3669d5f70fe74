// Builds an app, if anything that it is made of has changed.
import { existsSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { ownNode } from "./node-runtime.mjs";
import { fail, run } from "./programs.mjs";
import { exclusively, hash, readIfThere, signature } from "./stamps.mjs";
import { installed, packageFolder } from "./version.mjs";

const builder = path.join(packageFolder, installed ? "dist/build/build.js" : "src/build/build.ts");

/**
 * Each build gets a folder of its own, because a running site may still be using the last one.
 * @param {string} root
 * @param {string} app
 * @returns {string} The bundle's folder.
 */
export function buildBundle(root, app) {
  if (!existsSync(app)) fail(`The app folder ${app} does not exist.`);
  const node = ownNode(root);
  const builds = path.join(root, ".fermata", "apps", `${path.basename(app).replace(/\W/g, "")}-${hash(app)}`);
  const inputs = [
    app,
    path.resolve(builder, "../.."),
    ...[app, root].flatMap((folder) => [path.join(folder, "package.json"), path.join(folder, "package-lock.json")]),
    path.join(app, "node_modules/.package-lock.json"),
  ];
  const variables = JSON.stringify(
    Object.entries(process.env).filter(([name]) => /^(VITE_|FERMATA_(ACTION_SECRET|HOST)$)/.test(name)),
  );

  return exclusively(builds, () => {
    const version = signature(inputs) + hash(variables);
    const earlier = readdirSync(builds)
      .filter((name) => /^\d+$/.test(name))
      .toSorted()
      .map((name) => path.join(builds, name));
    const last = earlier.at(-1);
    if (last && readIfThere(path.join(last, "stamp")) === version + imported(last)) return path.join(last, "bundle");

    console.log(`Building the app in ${app}…`);
    for (const old of earlier.slice(0, -5)) rmSync(old, { recursive: true, force: true });
    const build = path.join(builds, String(Date.now()));
    run(node, [builder, app, path.join(build, "bundle")], { cwd: root });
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
