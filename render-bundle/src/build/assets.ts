// Runs in the build: prepares the files that the worker serves without Node.
import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { brotliCompressSync, constants, gzipSync } from "node:zlib";
import mime from "mime";
import { AppError, filesIn, isReserved } from "./app-files.ts";

export interface Asset {
  path: string;
  /** Of the content. It names the file under assets/ in the bundle, and is its ETag. */
  hash: string;
  /** Whether .br and .gz lie beside it. */
  compressed: boolean;
  /** For a kind of file that ASP.NET Core does not know. */
  type: string | null;
}

export const hashedFolder = "_fermata/assets";

const alreadyCompressed = /\.(png|jpe?g|gif|webp|avif|woff2?|mp[34]|webm|ogg|zip|gz|br|pdf)$/i;
const hidden = /(^|\/)\.(?!well-known\/)/;
// Their standards give them no extension.
const jsonByName =
  /^(\.well-known\/)?apple-app-site-association$|^\.well-known\/(openid-configuration|oauth-[\w-]+|webauthn|passkey-endpoints|matrix\/\w+)$/;
// The best Brotli takes seconds for each megabyte.
const largeFile = 2_000_000;

export function storeAssets(app: string, bundle: string): Asset[] {
  const publicFolder = path.join(app, "public");
  const publicFiles = filesIn(publicFolder).filter((file) => !hidden.test(file));
  const reserved = publicFiles.find((file) => file.includes("/") && isReserved(file.split("/")[0]!));
  if (reserved)
    throw new AppError(`public/${reserved} is under a path that Azure Functions or Fermata answers itself.`);

  const target = path.join(bundle, "assets");
  mkdirSync(target, { recursive: true });
  return [...takeBuilt(bundle, target), ...publicFiles.map((file) => store(publicFolder, file, target))];
}

/** Also those that only a server component or a fragment names. */
function takeBuilt(bundle: string, target: string): Asset[] {
  const built = new Map<string, Asset>();
  for (const folder of ["client", "rsc", "ssr"].map((name) => path.join(bundle, name))) {
    for (const file of filesIn(folder).filter((name) => name.startsWith(hashedFolder) && !built.has(name))) {
      built.set(file, store(folder, file, target));
    }
    rmSync(path.join(folder, "_fermata"), { recursive: true, force: true });
  }
  rmSync(path.join(bundle, "client"), { recursive: true });
  return [...built.values()];
}

function store(folder: string, file: string, target: string): Asset {
  const content = readFileSync(path.join(folder, file));
  const hash = createHash("sha256").update(content).digest("hex").slice(0, 24);
  const stored = path.join(target, hash);
  writeFileSync(stored, content);

  const gzip = alreadyCompressed.test(file) ? content : gzipSync(content, { level: 9 });
  const compressed = gzip.length < content.length * 0.9;
  if (compressed) {
    const quality = content.length > largeFile ? 6 : 11;
    writeFileSync(`${stored}.gz`, gzip);
    writeFileSync(
      `${stored}.br`,
      brotliCompressSync(content, { params: { [constants.BROTLI_PARAM_QUALITY]: quality } }),
    );
  }
  return {
    path: `/${file.normalize()}`,
    hash,
    compressed,
    type: jsonByName.test(file) ? "application/json" : mime.getType(file),
  };
}
