// Runs in the build. One process renders for requests with different path bases, so there `pathBase` cannot be a constant.
import { parseSync, Visitor, type ESTree, type Plugin } from "vite";

const source = "@fermata/react/client";

/** Makes each use inside a function look it up. Outside, a module's value would be that of whichever request loaded it. */
export function pathBasePlugin(): Plugin {
  return {
    name: "fermata:path-base",
    applyToEnvironment: ({ name }) => name !== "client",
    transform: {
      filter: { id: /\.([cm]?[jt]sx?|mdx)$/, code: /\bpathBase\b[^]*@fermata\/react\/client/ },
      // Lines stay where they are.
      handler: (code) => ({ code: withLookups(code), map: null }),
    },
  };
}

export function withLookups(code: string): string {
  const { program } = parseSync("module.jsx", code);
  const name = localName(program);
  if (!name) return code;

  const lookup = `(globalThis.fermataHooks?.currentJob()?.base?.path ?? ${name})`;
  const edits = new Map<number, string>();
  const notUses = new Set<number>();
  /** For each function around the node, whether it has a variable of that name. */
  const functions: boolean[] = [];
  const enter = (node: ESTree.Function | ESTree.ArrowFunctionExpression): void =>
    void functions.push(declares(node, name));
  const exit = (): void => void functions.pop();
  const isUse = (node: ESTree.Node): boolean =>
    node.type === "Identifier" && node.name === name && functions.length > 0 && !functions.includes(true);
  const noteKey = (node: { computed: boolean; key: ESTree.Node }): unknown =>
    node.computed || notUses.add(node.key.start);

  new Visitor({
    FunctionDeclaration: enter,
    FunctionExpression: enter,
    ArrowFunctionExpression: enter,
    "FunctionDeclaration:exit": exit,
    "FunctionExpression:exit": exit,
    "ArrowFunctionExpression:exit": exit,
    MemberExpression: (node) => void noteKey({ computed: node.computed, key: node.property }),
    MethodDefinition: noteKey,
    PropertyDefinition: noteKey,
    Property(node) {
      noteKey(node);
      if (node.shorthand && isUse(node.value)) edits.set(node.start, `${name}: ${lookup}`);
    },
    Identifier: (node) => void (isUse(node) && !notUses.has(node.start) && edits.set(node.start, lookup)),
  }).visit(program);

  return [...edits]
    .toSorted(([one], [other]) => other - one)
    .reduce((text, [at, edit]) => text.slice(0, at) + edit + text.slice(at + name.length), code);
}

function localName(program: ESTree.Program): string | undefined {
  return program.body
    .flatMap((node) => (node.type === "ImportDeclaration" && node.source.value === source ? node.specifiers : []))
    .find((one) => one.type === "ImportSpecifier" && "name" in one.imported && one.imported.name === "pathBase")?.local
    .name;
}

/** As a parameter, or anywhere in its body but inside another function. */
function declares(root: ESTree.Function | ESTree.ArrowFunctionExpression, name: string): boolean {
  function search(node: unknown, isPattern: boolean): boolean {
    if (typeof node !== "object" || node === null) return false;
    const { type = "", ...parts } = node as { type?: string } & Record<string, unknown>;
    if (type === "Identifier") return isPattern && parts.name === name;
    if (type.includes("Function")) return false;
    return Object.entries(parts).some(
      ([key, part]) =>
        key !== "parent" &&
        search(part, key === "id" || key === "param" || (isPattern && key !== "key" && key !== "right")),
    );
  }

  return search(root.params, true) || search(root.body, false);
}
