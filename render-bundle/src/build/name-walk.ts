// Runs in the build: follows an app's source from a file, name by name, to what it uses.
import { existsSync } from "node:fs";
import { normalizePath } from "vite";
import { sourceFolder } from "./app-files.ts";
import { readUses, type Import, type ModuleUses, type Uses } from "./module-uses.ts";
import { packageOf } from "./packages.ts";
import { readSource } from "./source-text.ts";

export type Resolve = (source: string, importer: string) => Promise<{ id: string } | null>;

/** Stands for the modules that a glob, a worked-out name or a plugin supplies. */
export const unseen = "*";
const script = /\.([cm]?[jt]sx?|mdx)$/;
const ownModule = /^(@fermata\/react\b|fermata:|node:|server-only$|client-only$)/;

export class Sources {
  readonly #resolve: Resolve;
  readonly #modules = new Map<string, ModuleUses>();
  readonly #resolved = new Map<string, Promise<string | undefined>>();

  constructor(resolve: Resolve) {
    this.#resolve = resolve;
  }

  hasRead(file: string): boolean {
    return this.#modules.has(file);
  }

  read(file: string): ModuleUses {
    const module = this.#modules.get(file) ?? readUses(file, readSource(file));
    this.#modules.set(file, module);
    return module;
  }

  resolve(source: string, importer: string): Promise<string | undefined> {
    const key = `${importer}\0${source}`;
    // An import that fails is the bundler's to report.
    const found =
      this.#resolved.get(key) ??
      this.#resolve(source, importer).then(
        (result) => result?.id,
        () => undefined,
      );
    this.#resolved.set(key, found);
    return found;
  }
}

/** All that one page or island reaches. A name is `handedOn` unless an action only calls it, which gives no visitor its id. */
export class Walk {
  readonly actions = new Set<string>();
  /** The packages that it imports, and perhaps `unseen`. */
  readonly beyond = new Set<string>();
  /** What it uses of Fermata's and Node's own modules, as "module name". */
  readonly ofFermata = new Set<string>();
  readonly #visited = new Set<string>();
  readonly #sources: Sources;
  readonly #keyOf: (file: string) => string;

  readonly #readsPackages: boolean;

  constructor(sources: Sources, keyOf: (file: string) => string, readsPackages = false) {
    this.#readsPackages = readsPackages;
    this.#sources = sources;
    this.#keyOf = keyOf;
  }

  /** With no name, every export. */
  async exported(file: string, name: string | undefined, handedOn: boolean): Promise<void> {
    if (file.startsWith(normalizePath(sourceFolder)) || !this.#isNew(file, "export", name, handedOn)) return;
    const module = this.#sources.read(file);
    if (this.#isNew(file)) await this.#follow(file, module, module.effects);

    for (const [exported, target] of module.exports) {
      if (name !== undefined && name !== exported) continue;
      if (module.isActions && handedOn) this.actions.add(`${this.#keyOf(file)}#${exported}`);
      if (typeof target === "string") await this.#local(file, module, target, handedOn);
      else await this.#imported(file, target, handedOn);
    }
    if (name !== undefined && module.exports.has(name)) return;
    for (const source of module.exportsAllOf) await this.#imported(file, { source, name }, handedOn);
  }

  #isNew(...parts: unknown[]): boolean {
    const key = JSON.stringify(parts);
    return !this.#visited.has(key) && Boolean(this.#visited.add(key));
  }

  async #local(file: string, module: ModuleUses, used: string, handedOn: boolean): Promise<void> {
    const [name = "", member] = used.split(".");
    const imported = module.imports.get(name);
    // In "save.bind(…)" it is the method that is called, and the action that is handed on.
    const isHandedOn = handedOn || (member !== undefined && !(imported && imported.name === undefined));
    if (imported) return this.#imported(file, { source: imported.source, name: imported.name ?? member }, isHandedOn);

    if (module.isActions && isHandedOn) {
      for (const [exported, target] of module.exports) {
        if (target === name) this.actions.add(`${this.#keyOf(file)}#${exported}`);
      }
    }
    const uses = module.declarations.get(name);
    if (uses && this.#isNew(file, "local", name)) await this.#follow(file, module, uses);
  }

  async #follow(file: string, module: ModuleUses, uses: Uses): Promise<void> {
    for (const number of uses.inlineActions) this.actions.add(`${this.#keyOf(file)}#$$hoist_${number}`);
    for (const [name, handedOn] of uses.names) await this.#local(file, module, name, handedOn || !module.isActions);
    for (const source of uses.modules) {
      if (source !== undefined) await this.#imported(file, { source, name: undefined }, true);
      else if (!packageOf(file)) this.beyond.add(unseen);
    }
  }

  async #imported(importer: string, { source, name }: Import, handedOn: boolean): Promise<void> {
    if (ownModule.test(source)) return void this.ofFermata.add(`${source} ${name ?? "everything"}`);
    const file = await this.#sources.resolve(source, importer);
    if (file === undefined) return;

    const owner = file.includes("/node_modules/") ? packageOf(file)?.name : undefined;
    if (owner) this.beyond.add(owner);
    if (owner && !this.#readsPackages) return;
    if (!existsSync(file.replace(/\?.*/, ""))) return void (packageOf(importer) ?? this.beyond.add(unseen));
    if (script.test(file)) await this.exported(file, name, handedOn);
  }
}
