// Runs in the build: fetches the image library when an app first needs it, so that other apps never install it.
import { exec } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { promisify } from "node:util";

// Before 0.35.4, an AVIF file could run code.
export const sharpVersion = "0.35.6";

interface Pipeline {
  metadata(): Promise<{ format: string; pages?: number; autoOrient: { width: number; height: number } }>;
  resize(size: { width: number }): Pipeline;
  webp(options: { quality: number }): Pipeline;
  toFormat(format: string): Pipeline;
  toBuffer(): Promise<Buffer>;
}

export type Sharp = (
  image: Buffer,
  options?: { animated?: boolean; autoOrient?: boolean; limitInputPixels: false },
) => Pipeline;

let installing: Promise<void> | undefined;

export async function loadSharp(state: string): Promise<Sharp> {
  const folder = path.join(state, `sharp-${sharpVersion}-${process.platform}-${process.arch}`);
  if (!existsSync(folder)) await (installing ??= install(folder).finally(() => (installing = undefined)));
  return createRequire(path.join(folder, "package.json"))("sharp") as Sharp;
}

async function install(folder: string): Promise<void> {
  console.log(`Fetching sharp@${sharpVersion}…`);
  mkdirSync(path.dirname(folder), { recursive: true });
  const part = mkdtempSync(`${folder}.part`);
  try {
    writeFileSync(
      path.join(part, "package.json"),
      JSON.stringify({ private: true, dependencies: { sharp: sharpVersion } }),
    );
    // From the site's folder, whose .npmrc names the registry.
    const cwd = path.resolve(folder, "../..");
    await promisify(exec)(`npm install --prefix ${path.relative(cwd, part)} --ignore-scripts --no-audit --no-fund`, {
      cwd,
    });
    // Another build may have been quicker.
    if (!existsSync(folder)) renameSync(part, folder);
  } finally {
    rmSync(part, { recursive: true, force: true });
  }
}
