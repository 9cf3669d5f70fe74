import { transformHoistInlineDirective } from "@vitejs/plugin-rsc/transforms";
import { parseAst } from "vite";
import { expect, test } from "vitest";
import { isNumberedAs, readUses } from "../../render-bundle/src/build/module-uses.ts";

// Each place where plugin-rsc takes a function for an action. NAME is also the name that it gives it.
const places = [
  'async function NAME() { "use server"; INNER }',
  'const NAME = async () => { "use server"; INNER };',
  'const NAME = async function () { "use server"; INNER };',
  'use({ async NAME() { "use server"; INNER } });',
  'use(class { static async NAME() { "use server"; INNER } });',
  'use(function () { "not this"; INNER });',
  '{ "use server"; INNER }',
];

function codeFrom(seed) {
  let [state, count] = [seed, 0];
  const below = (limit) => (state = (state * 48271) % 0x7fffffff) % limit;
  const statements = (depth) =>
    Array.from({ length: below(depth + 1) }, () =>
      places[below(places.length)].replace("NAME", `action${count++}`).replace("INNER", statements(depth - 1)),
    ).join("\n");
  return [0, 1, 2].map((page) => `export function page${page}() { let own; ${statements(2)} }`).join("\n");
}

const namesIn = (code) => transformHoistInlineDirective(code, parseAst(code), options).names;
const options = { directive: "use server", runtime: (value) => value };

test("each component gets the numbers that plugin-rsc gives its actions", () => {
  for (let seed = 1; seed <= 200; seed++) {
    const code = codeFrom(seed * 7919);
    const [module, names] = [readUses("page.js", code), namesIn(code)];
    const sources = code.split("export ").slice(1);

    expect(isNumberedAs(module, names), code).toBe(true);
    for (const [page, source] of sources.entries()) {
      const found = module.declarations.get(`page${page}`).inlineActions.map((number) => names[number].split("_")[2]);
      expect(found, code).toEqual(source.match(/action\d+/g) ?? []);
    }
  }
});

test("other numbers are noticed", () => {
  const module = readUses("page.js", 'async function a() { "use server"; } async function b() { "use server"; }');

  expect(isNumberedAs(module, ["$$hoist_0_a", "$$hoist_1_b"])).toBe(true);
  expect(isNumberedAs(module, ["$$hoist_0_b", "$$hoist_1_a"])).toBe(false);
  expect(isNumberedAs(module, ["$$hoist_0_a", "$$hoist_1_b", "$$hoist_2_c"])).toBe(false);
});

test("an MDX file's own actions are among what it uses", () => {
  const code = 'export async function like() { "use server"; }\n\n# Text';

  expect(readUses("post.mdx", code).effects.inlineActions).toEqual([0]);
});
