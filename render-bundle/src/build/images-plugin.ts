// Runs in the build: makes the sizes of each image that is imported with ?image. No image is decoded while serving.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import path from "node:path";
import { normalizePath, type Plugin } from "vite";
import { AppError, relativeName } from "./app-files.ts";
import { loadSharp, sharpVersion, type Sharp } from "./sharp.ts";

interface Made {
  width: number;
  height: number;
  /** One that is kept as it is has the width 0. */
  files: { width: number; name: string }[];
}

const widths = [320, 480, 640, 828, 1200, 1600, 1920, 2560];
const qualities = [75, 60, 45, 30, 15];
// At 1,200 pixels, which is what a phone asks for. A busier picture gives up quality until it fits.
const phoneBytes = 140_000;
const tallestWebp = 16_383;
const suffix = ".fermata-image.js";
const quote = JSON.stringify;

/** @param state Keeps the library and what it has made, from one build to the next. */
export function imagesPlugin(app: string, state: string): Plugin {
  const making = new Map<string, Promise<Made>>();
  return {
    name: "fermata:images",
    enforce: "pre",
    resolveId: {
      filter: { id: /\?image$/ },
      async handler(source, importer) {
        const file = await this.resolve(source.slice(0, -"?image".length), importer);
        return file && `\0${file.id}${suffix}`;
      },
    },
    load: {
      filter: { id: /\.fermata-image\.js$/ },
      async handler(id) {
        const file = id.slice(1, -suffix.length);
        this.addWatchFile(file);
        const bytes = readFileSync(file);
        const recipe = quote([sharpVersion, widths, qualities, phoneBytes, tallestWebp, path.basename(file)]);
        const folder = path.join(
          state,
          "images",
          createHash("sha256").update(recipe).update(bytes).digest("hex").slice(0, 24),
        );
        if (!making.has(folder)) making.set(folder, make(state, file, bytes, folder));
        try {
          return moduleFor(folder, await making.get(folder)!);
        } catch (error) {
          making.delete(folder);
          throw new AppError(`${relativeName(app, file)} cannot be made into an image: ${(error as Error).message}`);
        }
      },
    },
  };
}

/** The source of an image, for a build that must be made again when it changes. */
export function imageSource(id: string): string | undefined {
  return id.endsWith(suffix) ? id.slice(1, -suffix.length) : undefined;
}

function moduleFor(folder: string, { width, height, files }: Made): string {
  const imports = files.map(
    ({ name }, index) => `import url${index} from ${quote(`${normalizePath(folder)}/${name}?url&no-inline`)};`,
  );
  const srcSet = files
    .filter((file) => file.width > 0)
    .map((file, index) => `\${url${index}} ${file.width}w`)
    .join(", ");
  return `${imports.join("\n")}
    export default { src: url${files.length - 1}, srcSet: \`${srcSet}\`, width: ${width}, height: ${height} };`;
}

async function make(state: string, file: string, bytes: Buffer, folder: string): Promise<Made> {
  const list = path.join(folder, "made.json");
  if (existsSync(list)) return JSON.parse(readFileSync(list, "utf8")) as Made;

  const sharp = await loadSharp(state);
  const { format, autoOrient } = await sharp(bytes, { limitInputPixels: false }).metadata();
  const { width, height } = autoOrient;
  const stem = path.parse(file).name.replace(/[^\w-]+/g, "-");
  const largest = Math.min(width, widths.at(-1)!);
  const files = isKept(format, bytes)
    ? [{ width: 0, name: stem + path.extname(file).toLowerCase() }]
    : [...widths.filter((one) => one < largest), largest].map((one) => ({
        width: one,
        name: `${stem}-${one}.${(height * one) / width > tallestWebp ? tallFormat(format) : "webp"}`,
      }));

  mkdirSync(folder, { recursive: true });
  await Promise.all(
    files.map(async (one) =>
      writeFileSync(path.join(folder, one.name), one.width === 0 ? bytes : await encode(sharp, bytes, one)),
    ),
  );
  const made = { width, height, files };
  writeFileSync(`${list}.${process.pid}`, quote(made));
  renameSync(`${list}.${process.pid}`, list);
  return made;
}

/** A vector is sharp at any size, and the library would take only the first frame of an animated PNG or AVIF. */
function isKept(format: string, bytes: Buffer): boolean {
  const isAnimatedPng = format === "png" && bytes.subarray(0, bytes.indexOf("IDAT")).includes("acTL");
  return format === "svg" || isAnimatedPng || bytes.toString("latin1", 4, 12) === "ftypavis";
}

function tallFormat(format: string): string {
  return format === "jpeg" ? "jpeg" : "png";
}

/** Turned as its EXIF says, and without that or any other metadata, which may tell where it was taken. */
async function encode(sharp: Sharp, bytes: Buffer, { width, name }: Made["files"][number]): Promise<Buffer> {
  const scaled = () => sharp(bytes, { animated: true, autoOrient: true, limitInputPixels: false }).resize({ width });
  if (!name.endsWith(".webp")) return scaled().toFormat(path.extname(name).slice(1)).toBuffer();

  const { autoOrient: size, pages = 1 } = await sharp(bytes, { limitInputPixels: false }).metadata();
  // A long screenshot or an animation is many pictures' worth, and would otherwise be smeared to fit the bytes of one.
  const pictures = pages * Math.max(1, size.height / size.width / 2);
  const budget = pictures * phoneBytes * (Math.max(width, 828) / 1200) ** 2;
  let encoded = bytes;
  for (const quality of qualities) {
    encoded = await scaled().webp({ quality }).toBuffer();
    if (encoded.length <= budget) break;
  }
  return encoded;
}
