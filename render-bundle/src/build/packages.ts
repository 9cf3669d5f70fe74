// Runs in the build: what an installed package says of itself.
import { existsSync, readFileSync } from "node:fs";

interface PackageJson {
  name: string;
  sideEffects?: boolean | string[];
  gypfile?: boolean;
  exports?: unknown;
  dependencies?: object;
  peerDependencies?: object;
  optionalDependencies?: object;
}

const known = new Map<string, PackageJson | undefined>();

/** Of the package that holds a file. A workspace's package is source, and has none. */
export function packageOf(file: string): PackageJson | undefined {
  const folder = /^.*\/node_modules\/(@[^/]+\/)?[^/.][^/]*/.exec(file.replaceAll("\\", "/"))?.[0];
  if (!folder) return;
  if (!known.has(folder)) {
    const path = `${folder}/package.json`;
    const text = existsSync(path) ? readFileSync(path, "utf8").trim() : undefined;
    known.set(folder, text ? { gypfile: existsSync(`${folder}/binding.gyp`), ...JSON.parse(text) } : undefined);
  }
  return known.get(folder);
}

export function usesReact({ dependencies, peerDependencies }: PackageJson): boolean {
  return ["react", "react-dom"].some((name) => name in { ...dependencies, ...peerDependencies });
}

/** It compiles an addon, or brings one for each platform. */
export function isNative({ gypfile, optionalDependencies = {} }: PackageJson): boolean {
  return !!gypfile || Object.keys(optionalDependencies).some((name) => /(linux|win32|darwin)-(x64|arm64)/.test(name));
}

/** Other than those of its style sheets. */
export function hasNoSideEffects({ sideEffects }: PackageJson): boolean {
  return Array.isArray(sideEffects)
    ? sideEffects.every((file) => /\.(css|less|s[ac]ss)$/.test(file))
    : sideEffects === false;
}
