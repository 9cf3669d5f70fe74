// Runs everywhere: the module "fermata:routes". build/route-types.ts writes its types.

type Value = string | number | bigint;

/** The path of a page, from its route as its file spells it. */
export function route(pattern: string, params: Record<string, Value | readonly Value[] | undefined> = {}): string {
  const segments = pattern.split("/").flatMap((segment) => {
    const [, optional, name] = /^\[(\[)?(?:\.\.\.)?(\w+)/.exec(segment) ?? [];
    if (!name) return segment === "" ? [] : [segment];

    const values = [params[name] ?? []].flat().map(String);
    // A browser would resolve these, and so go to another page.
    if ((values.length === 0 && !optional) || values.some((value) => /^\.{0,2}$/.test(value))) {
      throw new TypeError(`The route ${pattern} needs a value for "${name}", and not an empty one, "." or "..".`);
    }
    return values;
  });
  return `/${segments.map((segment) => encodeURIComponent(segment)).join("/")}`;
}
