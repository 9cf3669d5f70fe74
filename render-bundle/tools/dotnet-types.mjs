// Writes the types of "fermata:dotnet" into an app's folder, from the contracts that the generator has put into assemblies.
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { fail } from "./programs.mjs";
import { readIfThere } from "./stamps.mjs";
import { installed } from "./version.mjs";

const ownDeclarations = `  /** A failure that a service expects, or a refusal by [Authorize]. Its message is fit to show. */
  export class ServiceError extends Error {
    /** The service's own code, or "invalid", "unauthenticated" or "forbidden". A query may also give "busy" or "outdated". */
    readonly code: string | undefined;
    /** What is wrong with an argument, by paths such as "lines[0].quantity". */
    readonly fields: Record<string, string[]>;
    /** For a mock in a unit test. */
    constructor(message: string, code?: string, fields?: Record<string, string[]>);
  }

  /** What submit gives, or null before a form's first post. */
  export type FormState<T = unknown> =
    | { ok: true; value: T; code?: undefined; message?: undefined; fields?: undefined; values?: undefined }
    | {
        ok: false;
        /** "invalid", the service's own code, or one of useSubmit's. */
        code?: string;
        message: string;
        /** Messages by paths such as "lines[0].quantity". */
        fields: Record<string, string[]>;
        /** What the visitor typed, by the fields' names, less files and passwords. */
        values: Record<string, string | string[]>;
      }
    | null;

  /** Binds a form to a method's parameter as MVC does, validates it, and calls the method. */
  export function submit<T>(method: (...args: never[]) => Promise<T>, form: FormData): Promise<NonNullable<FormState<T>>>;

  /** Calls a method, and gives a failure that it expects as submit would, where a plain call throws it. */
  export function attempt<Arguments extends unknown[], T>(
    method: (...args: Arguments) => Promise<T>,
    ...args: Arguments
  ): Promise<NonNullable<FormState<T>>>;`;

/**
 * @param {string} output A .NET project's output folder.
 * @param {string} app
 */
export function writeTypes(output, app) {
  const file = path.join(app, "fermata-dotnet.d.ts");
  // The checkout runs any folder with its sample's C#, and leaves alone those that have no use for it.
  if (!existsSync(app) || !(installed || existsSync(file) || importsDotnet(app))) return;

  const declarations = distinct(contractsIn(output, "fermata-contract"));
  if (declarations.length === 0) return rmSync(file, { force: true });
  const text = `// Written by each build from the C# classes marked [ReactService]. Commit it, but do not edit it.
declare module "fermata:dotnet" {
${[...declarations, ownDeclarations].join("\n\n")}
}
${queriesModule(declarations, contractsIn(output, "fermata-queries"))}`;
  if (readIfThere(file)?.replaceAll("\r\n", "\n") !== text) writeFileSync(file, text);
}

/**
 * @param {string[]} declarations Of "fermata:dotnet", whose types it shares.
 * @param {string[]} queries
 */
function queriesModule(declarations, queries) {
  if (queries.length === 0) return "";
  const types = declarations.flatMap((text) => /export (?:interface|type) ([^\s<]+)/.exec(bare(text))?.[1] ?? []);
  const imports =
    types.length === 0
      ? ""
      : `  import type { ${types.join(", ")} } from "fermata:dotnet";\n  export type { ${types.join(", ")} };\n`;
  return `
declare module "fermata:queries" {
${imports}  export { ServiceError } from "fermata:dotnet";

${queries.join("\n\n")}
}
`;
}

/**
 * @param {string} output
 * @param {string} tag
 */
function contractsIn(output, tag) {
  const files = readdirSync(output);
  const projects = files
    .filter((name) => name.endsWith(".deps.json"))
    .flatMap((name) => projectsIn(path.join(output, name)));
  // The platform's assemblies are large, and have no services. But an app may be named like them.
  const assemblies = files
    .filter((name) => /^(?!(System|Microsoft|Azure)\.).*\.dll$/.test(name) || projects.includes(name))
    .filter((name) => name !== "Fermata.Generators.dll");
  return assemblies.toSorted().flatMap((name) => {
    const bytes = readFileSync(path.join(output, name));
    const [start, end] = [bytes.indexOf(`<${tag}>`), bytes.indexOf(`</${tag}>`)];
    return start < 0
      ? []
      : bytes
          .toString("utf8", start + `<${tag}>`.length, end)
          .split("\n\n")
          .filter(Boolean);
  });
}

/** @param {string} dependencies */
function projectsIn(dependencies) {
  /** @type {{ libraries: Record<string, { type: string }> }} */
  const { libraries } = JSON.parse(readFileSync(dependencies, "utf8"));
  return Object.keys(libraries)
    .filter((name) => libraries[name]?.type === "project")
    .map((name) => `${name.split("/")[0]}.dll`);
}

/** @param {string} text */
function bare(text) {
  return text.replace(/ *\/\*\*[^]*?\*\/\n/g, "");
}

/**
 * Services in several projects may use one type, which only its own project has the comments of.
 * @param {string[]} declarations
 */
function distinct(declarations) {
  /** @type {Map<string, string>} */
  const byName = new Map();
  for (const declaration of declarations) {
    const [, kind, name] = /export (\w+) ([^\s:<]+)/.exec(bare(declaration)) ?? [];
    const key = `${kind === "const"} ${name}`;
    const other = byName.get(key) ?? "";
    // Only a type's own project sees which members have defaults, and so may be left out of an argument.
    const [was, is] = [bare(other), bare(declaration)];
    if (other && was.replaceAll("?:", ":") !== is.replaceAll("?:", ":")) {
      fail(`error FERMATA105: Two projects each give React something named ${name}. Rename one.`);
    }
    const keepsOther = was === is ? other.length > declaration.length : other !== "" && was.length < is.length;
    byName.set(key, keepsOther ? other : declaration);
  }
  return [...byName.values()];
}

/**
 * @param {string} folder
 * @returns {boolean}
 */
function importsDotnet(folder) {
  return readdirSync(folder, { withFileTypes: true }).some((entry) => {
    const file = path.join(folder, entry.name);
    if (entry.isDirectory()) return !/^(node_modules$|\.)/.test(entry.name) && importsDotnet(file);
    // Without its zero bytes, UTF-16 reads like this too.
    return (
      /\.(m?[jt]sx?|mdx)$/.test(entry.name) &&
      /fermata:(dotnet|queries)/.test(readFileSync(file, "latin1").replaceAll("\0", ""))
    );
  });
}
