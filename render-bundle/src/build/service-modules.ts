// Runs in the build: writes the modules "fermata:dotnet" and "fermata:queries" from their types.

const quote = JSON.stringify;
const service = /export const ([^\s:]+): \{([^}]*)\}/g;
const method = /"?([^\s"(]+)"?\(([^]*?)\): (Promise|AsyncIterable)<[^;]*;(?: \/\/ (\w+))?/g;

/** The declarations of each, from fermata-dotnet.d.ts. There are none of queries unless a method is one. */
export function splitModules(types: string): { dotnet: string; queries?: string } {
  const [dotnet = "", queries] = types.replace(/\/\*\*[^]*?\*\//g, "").split('declare module "fermata:queries"');
  return { dotnet, queries };
}

/** Each service's own declarations, by its name. */
export function splitServices(declarations: string): Map<string, string> {
  return new Map(Array.from(declarations.matchAll(service), ([whole, name = ""]) => [name, whole]));
}

/**
 * A service that no code uses is left out of the bundle.
 * @param runtime The module that has `method`, `stream` and the others.
 * @param others What it exports besides services.
 */
export function moduleFor(declarations: string, runtime: string, others: string): string {
  const services = Array.from(declarations.matchAll(service), ([, owner, body = ""]) => {
    const methods = Array.from(body.matchAll(method), ([, name, list = "", result, mark]) => {
      const parameters = list
        .split(/,\s*(?=\w+\??: )/)
        .map((parameter) => parameter.trim())
        .filter(Boolean);
      // The last of a query's is its signal.
      const facts = mark ? [parameters.slice(0, -1), mark] : [parameters];
      const make = result === "Promise" ? "method" : "stream";
      return `${quote(name)}: /* @__PURE__ */ ${make}(${quote([`${owner}.${name}`, ...facts]).slice(1, -1)})`;
    });
    return `export const ${owner} = { ${methods.join()} };`;
  });
  return `import { method, stream } from ${quote(runtime)};
    export { ${others} } from ${quote(runtime)};
    ${services.join("\n")}`;
}
