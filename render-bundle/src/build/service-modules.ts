// Runs in the build: writes the modules "fermata:dotnet" and "fermata:queries".
import type { Method, Services } from "./service-list.ts";

const quote = JSON.stringify;

/**
 * A service that no code uses is left out of the bundle.
 * @param runtime The module that has `method`, `stream` and the others.
 * @param others What it exports besides services.
 */
export function moduleFor(services: Services, runtime: string, others: string): string {
  const exports = Array.from(
    services,
    ([service, methods]) => `export const ${service} = { ${methods.map((method) => memberFor(service, method))} };`,
  );
  return `import { method, stream } from ${quote(runtime)};
    export { ${others} } from ${quote(runtime)};
    ${exports.join("\n")}`;
}

function memberFor(service: string, { name, parameters, streams, mark }: Method): string {
  const facts = [`${service}.${name}`, parameters, mark].filter(Boolean).map((fact) => quote(fact));
  return `${quote(name)}: /* @__PURE__ */ ${streams ? "stream" : "method"}(${facts})`;
}
