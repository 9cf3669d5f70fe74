// Runs in `npm run dev`. A build leaves out the parts of a package that nothing imports, and packages count on it:
// they hold thousands of files, some of which cannot run among server components.
import { readFileSync } from "node:fs";
import { parseAst, type ESTree, type Plugin } from "vite";
import { hasNoSideEffects, packageOf } from "../build/packages.ts";

/** A name of "*" stands for the whole module. */
interface Export {
  from: string;
  name: string;
}

interface Exports {
  /** Undefined for what the module makes itself. */
  named: Map<string, Export | undefined>;
  stars: string[];
}

type Resolve = (specifier: string, importer: string) => Promise<{ id: string } | null>;

const prefix = "\0fermata-pick:";
const quote = JSON.stringify;
const parsed = new Map<string, Exports>();

/** Leads each import by name straight to the file that makes it. `onPick` hears of the module that does so. */
export function barrelsPlugin(onPick: (id: string, specifier: string, importer: string) => void): Plugin {
  return {
    name: "fermata:barrels",
    applyToEnvironment: ({ name }) => name === "rsc",
    transform: {
      filter: { id: /\.([cm]?[jt]sx?|mdx)(\?v=\w+)?$/, code: /\bfrom\s*["']/ },
      async handler(code, importer) {
        if (importer.startsWith("\0")) return;
        for (const statement of parseAst(code).body.toReversed()) {
          const names = namesTakenBy(statement);
          if (!("source" in statement) || !statement.source || names.length === 0 || names.includes("*")) continue;
          const { value: specifier, start, end } = statement.source;
          const file = (await this.resolve(specifier, importer))?.id;
          if (!file || !canBeSkipped(file) || !names.some((name) => isPassedOn(file, name))) continue;
          const id = prefix + Buffer.from(quote([file, names])).toString("base64url");
          onPick(id, specifier, importer);
          code = code.slice(0, start) + quote(id.slice(1)) + code.slice(end);
        }
        return { code, map: null };
      },
    },
    resolveId: { filter: { id: /^fermata-pick:/ }, handler: (id) => `\0${id}` },
    async load(id) {
      if (!id.startsWith(prefix)) return;
      const [file, names] = JSON.parse(Buffer.from(id.slice(prefix.length), "base64url").toString()) as [
        string,
        string[],
      ];
      const lines = [...new Set(names)].map(async (wanted) => {
        const asked = { from: file, name: wanted };
        const { from, name } = (await trace(asked, this.resolve.bind(this))) ?? asked;
        return `export ${name === "*" ? `* as ${wanted}` : `{ ${name} as ${wanted} }`} from ${quote(from)};`;
      });
      return (await Promise.all(lines)).join("\n");
    },
  };
}

/** Follows an export to its maker. Gives nothing if the module is not known to have it. */
async function trace(asked: Export, resolve: Resolve, seen = new Set<string>()): Promise<Export | undefined> {
  const { from, name } = asked;
  if (name === "*") return asked;
  if (seen.has(`${from}#${name}`) || !isScript(from)) return;
  seen.add(`${from}#${name}`);

  const { named, stars } = exportsOf(from);
  const origin = named.get(name);
  if (named.has(name) && !origin) return asked;
  for (const next of origin ? [origin] : stars.map((star) => ({ from: star, name }))) {
    const id = (await resolve(next.from, from))?.id;
    const found = id && (await trace({ from: id, name: next.name }, resolve, seen));
    if (found) return canBeSkipped(from) ? found : asked;
  }
  return origin && asked;
}

function isScript(id: string): boolean {
  return /\.m?js(\?v=\w+)?$/.test(id) && packageOf(id) !== undefined;
}

function canBeSkipped(id: string): boolean {
  const owner = isScript(id) ? packageOf(id) : undefined;
  return !!owner && hasNoSideEffects(owner) && !/^["']use (client|server)|import\s*["'].*\.css["']/m.test(sourceOf(id));
}

function isPassedOn(id: string, name: string): boolean {
  const { named, stars } = exportsOf(id);
  return named.has(name) ? named.get(name) !== undefined : stars.length > 0;
}

function sourceOf(id: string): string {
  return readFileSync(id.replace(/\?.*/, ""), "utf8");
}

function exportsOf(id: string): Exports {
  const known = parsed.get(id);
  if (known) return known;

  const { body } = parseAst(sourceOf(id));
  const imported = new Map<string, Export>();
  for (const statement of body.filter((node) => node.type === "ImportDeclaration")) {
    const names = namesTakenBy(statement);
    for (const [index, { local }] of statement.specifiers.entries()) {
      imported.set(local.name, { from: statement.source.value, name: names[index] ?? "*" });
    }
  }

  const exports: Exports = { named: new Map(), stars: [] };
  for (const statement of body) {
    if (statement.type === "ExportDefaultDeclaration") {
      exports.named.set("default", undefined);
    } else if (statement.type === "ExportAllDeclaration") {
      if (statement.exported)
        exports.named.set(nameOf(statement.exported), { from: statement.source.value, name: "*" });
      else exports.stars.push(statement.source.value);
    } else if (statement.type === "ExportNamedDeclaration") {
      const { declaration, specifiers, source } = statement;
      for (const made of declaration?.type === "VariableDeclaration" ? declaration.declarations : [declaration]) {
        if (made?.id?.type === "Identifier") exports.named.set(made.id.name, undefined);
      }
      for (const { local, exported } of specifiers) {
        const name = nameOf(local);
        exports.named.set(nameOf(exported), source ? { from: source.value, name } : imported.get(name));
      }
    }
  }
  parsed.set(id, exports);
  return exports;
}

function namesTakenBy(statement: ESTree.Directive | ESTree.Statement): string[] {
  if (statement.type === "ExportNamedDeclaration") return statement.specifiers.map(({ local }) => nameOf(local));
  if (statement.type !== "ImportDeclaration") return [];
  return statement.specifiers.map((specifier) => {
    if (specifier.type === "ImportSpecifier") return nameOf(specifier.imported);
    return specifier.type === "ImportDefaultSpecifier" ? "default" : "*";
  });
}

function nameOf(node: ESTree.ModuleExportName): string {
  return node.type === "Literal" ? node.value : node.name;
}
