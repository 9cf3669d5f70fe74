// Runs in the build: finds an app's pages, layouts, islands and fragments.
import { existsSync, readdirSync, statSync } from "node:fs";
import path from "node:path";

export interface RouteFiles {
  route: string;
  /** The route with its groups spelt out, if it has any. */
  withGroups?: string;
  page: string;
  /** From the outside in. */
  layouts: string[];
}

/** A mistake in the app. Its message says all there is to say. */
export class AppError extends Error {}

export const sourceFolder = path.resolve(import.meta.dirname, "..");

/** One of Fermata's own modules, by its name in the source. The npm package has it compiled. */
export function ownFile(name: string): string {
  return path.join(sourceFolder, import.meta.filename.endsWith(".js") ? name.replace(/\.tsx?$/, ".js") : name);
}

/** The route of not-found.tsx. No URL can match it. */
const notFoundRoute = "not-found";

const extensions = [".tsx", ".jsx", ".mdx"];
const optionalRest = /\[(\[\.\.\.[^\]]+\])\]$/;
// A name, and then constraints such as "=int=min(1)". A colon cannot be in a file's name on Windows.
const parameter = /^\[(\.\.\.)?(\w+)(=[\w-]+(\([\w,.-]*\))?)*\]$/;

/** The Functions host answers two more paths itself. */
export function isReserved(firstSegment: string): boolean {
  const reserved = process.env.FERMATA_HOST === "aspnetcore" ? ["_fermata"] : ["admin", "runtime", "_fermata"];
  return reserved.includes(firstSegment.toLowerCase());
}

export function findRoutes(app: string): RouteFiles[] {
  const pages = path.join(app, "pages");
  const hasOnlyIslands = componentsIn(pages).length === 0 && existsSync(path.join(app, "islands"));
  const layout = findComponent(app, "layout") ?? (hasOnlyIslands ? ownFile("defaults/layout.tsx") : undefined);
  if (!layout) throw new AppError(`${path.join(app, "layout.tsx")} is missing. It renders <html> and <body>.`);

  const routes = componentsIn(pages).map(({ file, names }) => ({
    route: routeOf(
      names.filter((name, index) => !isGroup(name) || index === names.length - 1),
      relativeName(app, file),
    ),
    withGroups: names.slice(0, -1).some(isGroup) ? routeOf(names, relativeName(app, file)) : undefined,
    page: file,
    layouts: [
      layout,
      ...names.flatMap((_, depth) => findComponent(path.join(pages, ...names.slice(0, depth)), "_layout") ?? []),
    ],
  }));
  if (routes.length === 0 && !hasOnlyIslands) throw new AppError(`${pages} has no pages. Start with pages/index.tsx.`);
  refuseClashes(app, routes);

  const notFound = findComponent(app, "not-found") ?? ownFile("defaults/not-found.tsx");
  return [...routes, { route: notFoundRoute, page: notFound, layouts: [layout] }];
}

export function findFragments(app: string): { name: string; file: string }[] {
  return componentsIn(path.join(app, "fragments"))
    .filter(({ names }) => names.length === 1)
    .map(({ file, names }) => ({ name: names.join(), file }));
}

export function findIslands(app: string): { name: string; file: string }[] {
  return componentsIn(path.join(app, "islands")).map(({ file, names }) => ({ name: names.join("/"), file }));
}

export function findIslandLayout(app: string): string {
  return findComponent(path.join(app, "islands"), "_layout") ?? ownFile("defaults/layout.tsx");
}

export function hasNotFoundPage(app: string): boolean {
  return findComponent(app, "not-found") !== undefined;
}

export function findErrorUi(app: string): string {
  return findComponent(app, "error") ?? ownFile("defaults/error.tsx");
}

/** Every file below a folder, in a fixed order, with "/" between names. Follows links. */
export function filesIn(folder: string): string[] {
  if (!existsSync(folder)) return [];
  return readdirSync(folder)
    .toSorted()
    .flatMap((name) =>
      statSync(path.join(folder, name)).isDirectory()
        ? filesIn(path.join(folder, name)).map((inner) => `${name}/${inner}`)
        : [name],
    );
}

/** The .fermata that a bundle's folder lies in. */
export function stateAbove(bundle: string): string {
  return /^.*[\\/]\.fermata(?=[\\/])/.exec(bundle)?.[0] ?? path.dirname(bundle);
}

export function relativeName(app: string, file: string): string {
  return path.relative(app, file).replaceAll("\\", "/");
}

function findComponent(folder: string, name: string): string | undefined {
  return extensions.map((extension) => path.join(folder, name + extension)).find(existsSync);
}

/** Names that start with "_" or "." are an author's own helpers, as are tests. */
function componentsIn(folder: string): { file: string; names: string[] }[] {
  return filesIn(folder)
    .filter((file) => extensions.includes(path.extname(file)) && !/(^|\/)(?!_fermata)[_.]|\.(test|spec)\./.test(file))
    .map((file) => ({ file: path.join(folder, file), names: file.slice(0, -path.extname(file).length).split("/") }));
}

/** A folder in round brackets shares a layout among pages, and is no part of their URLs. */
function isGroup(folder: string): boolean {
  return /^\(.+\)$/.test(folder);
}

function routeOf(names: string[], file: string): string {
  const segments = (names.at(-1) === "index" ? names.slice(0, -1) : names).map((name) => name.normalize());
  const [first = ""] = segments;
  if (isReserved(first)) {
    throw new AppError(`${file}: no page can be under /${first}, which Azure Functions or Fermata answers itself.`);
  }

  const parameters = new Set<string>();
  for (const [index, segment] of segments.entries()) {
    if (!/[[\]{}?#%*]/.test(segment)) continue;
    const [, rest, name] = parameter.exec(segment.replace(optionalRest, "$1")) ?? [];
    if (!name)
      throw new AppError(`${file}: "${segment}" must be a plain name, [name], [name=int], [...name] or [[...name]].`);
    if (rest && index < segments.length - 1) throw new AppError(`${file}: ${segment} must come last.`);
    if (parameters.has(name.toLowerCase())) throw new AppError(`${file}: two parameters are named "${name}".`);
    parameters.add(name.toLowerCase());
  }
  return `/${segments.join("/")}`;
}

function refuseClashes(app: string, routes: RouteFiles[]): void {
  const pageByShape = new Map<string, string>();
  for (const { route, page } of routes) {
    const spellings = optionalRest.test(route)
      ? [route.replace(optionalRest, "$1"), path.posix.dirname(route)]
      : [route];
    for (const spelling of spellings) {
      const shape = spelling.toLowerCase().replace(/\[(\.\.\.)?\w+/g, "[$1");
      const other = pageByShape.get(shape);
      if (other) {
        throw new AppError(`${relativeName(app, other)} and ${relativeName(app, page)} match the same URLs. Keep one.`);
      }
      pageByShape.set(shape, page);
    }
  }
}
