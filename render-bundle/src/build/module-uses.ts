// Runs in the build: what each top-level name of a source file makes use of. It goes by names, not scopes, so it may find too much.
import { parseSync, type ESTree } from "vite";

export interface Uses {
  /** "actions.save" stands for a member of a name. False where the name is only ever called. */
  names: Map<string, boolean>;
  /** Modules that it loads whole. Undefined for one whose name is worked out. */
  modules: (string | undefined)[];
  /** The "use server" functions inside it, numbered through the file as plugin-rsc numbers them. */
  inlineActions: number[];
}

export interface Import {
  source: string;
  /** Undefined for the whole module. */
  name: string | undefined;
}

export interface ModuleUses {
  isActions: boolean;
  imports: Map<string, Import>;
  /** To a local name, or to another module's. */
  exports: Map<string, string | Import>;
  exportsAllOf: string[];
  declarations: Map<string, Uses>;
  /** What runs on import and declares nothing. */
  effects: Uses;
  /** For each number of an inline action, the name that its function is declared with, if any. */
  inlineNames: (string | undefined)[];
}

const defaultName = "*default*";
const typeParts = new Set(["typeAnnotation", "typeParameters", "typeArguments", "returnType"]);
const importStatement = /^import\s[^;]*?["'][^"'\n]+["']/gm;

const noUses = (): Uses => ({ names: new Map(), modules: [], inlineActions: [] });

export function readUses(file: string, code: string): ModuleUses {
  if (!file.endsWith(".mdx")) return new Reader(parseSync(file, code, { lang: langOf(file) }).program).module;

  // Only its imports are JavaScript, so all of them count as used.
  const { module } = new Reader(parseSync("imports.js", code.match(importStatement)?.join(";") ?? "").program);
  for (const name of module.imports.keys()) module.effects.names.set(name, true);
  // So do its own actions. A mention in the text adds a number that no action has.
  module.effects.inlineActions = Array.from(code.matchAll(/["']use server["']/g), (_, number) => number);
  return module;
}

/** Whether plugin-rsc, which has named the module's actions so, has given each inline one the number that it has here. */
export function isNumberedAs({ isActions, inlineNames }: ModuleUses, names: string[]): boolean {
  if (isActions) return true;
  return (
    names.length === inlineNames.length &&
    inlineNames.every((name = "", number) => names.some((given) => given.startsWith(`$$hoist_${number}_${name}`)))
  );
}

function langOf(file: string): "ts" | "tsx" {
  return /\.[cm]?ts$/.test(file) ? "ts" : "tsx";
}

function nameOf(node: ESTree.ModuleExportName): string {
  return node.type === "Literal" ? node.value : node.name;
}

function hasUseServer(body: readonly ESTree.Node[]): boolean {
  return body.some((statement) => "directive" in statement && statement.directive === "use server");
}

class Reader {
  readonly module: ModuleUses;

  constructor(program: ESTree.Program) {
    this.module = {
      isActions: hasUseServer(program.body),
      imports: new Map(),
      exports: new Map(),
      exportsAllOf: [],
      declarations: new Map(),
      effects: noUses(),
      inlineNames: [],
    };
    for (const statement of program.body) this.#statement(statement);
  }

  #statement(node: ESTree.Node): void {
    const { exports, exportsAllOf, declarations, effects } = this.module;
    switch (node.type) {
      case "ImportDeclaration":
        return this.#import(node);
      case "ExportAllDeclaration":
        if (node.exported) exports.set(nameOf(node.exported), { source: node.source.value, name: undefined });
        else exportsAllOf.push(node.source.value);
        return;
      case "ExportNamedDeclaration":
        for (const name of node.declaration ? this.#declare(node.declaration) : []) exports.set(name, name);
        for (const { local, exported } of node.specifiers) {
          exports.set(
            nameOf(exported),
            node.source ? { source: node.source.value, name: nameOf(local) } : nameOf(local),
          );
        }
        return;
      case "ExportDefaultDeclaration": {
        const [name = defaultName] = this.#declare(node.declaration);
        if (name === defaultName) declarations.set(name, this.#collect(node.declaration, noUses()));
        return void exports.set("default", name);
      }
      default:
        if (this.#declare(node).length === 0) this.#collect(node, effects);
    }
  }

  #import({ source: { value: source }, specifiers, importKind }: ESTree.ImportDeclaration): void {
    if (importKind === "type") return;
    if (specifiers.length === 0) this.module.effects.modules.push(source);
    for (const specifier of specifiers) {
      let name: string | undefined;
      if (specifier.type === "ImportSpecifier") name = nameOf(specifier.imported);
      if (specifier.type === "ImportDefaultSpecifier") name = "default";
      this.module.imports.set(specifier.local.name, { source, name });
    }
  }

  /** Gives the names that a statement declares. */
  #declare(node: ESTree.Node): string[] {
    if (node.type === "VariableDeclaration") {
      return node.declarations.flatMap((declarator) => {
        const names = [...this.#collect(declarator.id, noUses()).names.keys()];
        const uses = this.#collect(declarator.init, noUses());
        for (const name of names) this.module.declarations.set(name, uses);
        return names;
      });
    }
    if ((node.type !== "FunctionDeclaration" && node.type !== "ClassDeclaration") || !node.id) return [];
    this.module.declarations.set(node.id.name, this.#collect(node, noUses()));
    return [node.id.name];
  }

  #collect(value: unknown, uses: Uses, isCallee = false): Uses {
    if (typeof value !== "object" || value === null) return uses;
    const node = value as ESTree.Node;
    const name = usedName(node);
    if (name !== undefined) {
      uses.names.set(name, !isCallee || uses.names.get(name) === true);
      return uses;
    }

    if (node.type === "ImportExpression")
      uses.modules.push(node.source.type === "Literal" ? String(node.source.value) : undefined);
    if (node.type === "MemberExpression" && isGlob(node)) uses.modules.push(undefined);
    if (isInlineAction(node)) {
      uses.inlineActions.push(this.module.inlineNames.length);
      this.module.inlineNames.push(node.type === "FunctionDeclaration" ? node.id?.name : undefined);
    }
    for (const [part, inner] of Object.entries(node)) {
      if (!typeParts.has(part) && !isLabel(node, part)) this.#collect(inner, uses, part === "callee");
    }
    return uses;
  }
}

function isInlineAction(node: ESTree.Node): boolean {
  const isFunction =
    node.type === "FunctionDeclaration" ||
    node.type === "FunctionExpression" ||
    node.type === "ArrowFunctionExpression";
  return isFunction && node.body?.type === "BlockStatement" && hasUseServer(node.body.body);
}

function usedName(node: ESTree.Node): string | undefined {
  if (node.type === "Identifier" || node.type === "JSXIdentifier") return node.name;
  const isMember = node.type === "MemberExpression" && !node.computed;
  return isMember && node.object.type === "Identifier" ? `${node.object.name}.${node.property.name}` : undefined;
}

function isGlob(node: ESTree.MemberExpression): boolean {
  return node.object.type === "MetaProperty" && node.property.type === "Identifier" && node.property.name === "glob";
}

/** The name of a declaration, a property or an attribute, which refers to nothing. */
function isLabel(node: ESTree.Node, part: string): boolean {
  if (node.type === "FunctionDeclaration" || node.type === "ClassDeclaration") return part === "id";
  if (node.type === "JSXAttribute") return part === "name";
  return (part === "key" || part === "property") && !("computed" in node && node.computed);
}
