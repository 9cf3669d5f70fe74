// Runs in the build: the same source gives the same bundle, and so the same id.
import { createHash, type Hash } from "node:crypto";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { filesIn } from "./app-files.ts";

export function buildId(bundle: string, assets: object): string {
  return hashOfCode(bundle, JSON.stringify(assets)).digest("hex").slice(0, 16);
}

/**
 * It seals what an inline action closes over. plugin-rsc's is random. This one is as secret as the server's code, or the variable.
 * Gives whether there is a key that the code alone determines.
 */
export function deriveClosureKey(bundle: string): boolean {
  const file = path.join(bundle, "rsc/__vite_rsc_encryption_key.js");
  if (!existsSync(file)) return false;
  rmSync(file);
  const key = hashOfCode(bundle, `closures ${process.env.FERMATA_ACTION_SECRET ?? ""}`).digest("base64");
  writeFileSync(file, `export default ${JSON.stringify(key)};`);
  return !process.env.FERMATA_ACTION_SECRET?.trim();
}

/** Leaves out source maps, which tell where the bundle was built. */
function hashOfCode(bundle: string, purpose: string): Hash {
  const hash = createHash("sha256").update(purpose);
  for (const file of filesIn(bundle).filter((name) => name.endsWith(".js"))) {
    hash.update(`${file}\0`).update(readFileSync(path.join(bundle, file)));
  }
  return hash;
}
