import { existsSync, globSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";

const root = join(import.meta.dirname, "../..");
const read = (file) => readFileSync(join(root, file), "utf8");
const readAll = (files) => globSync(files, { cwd: root }).map(read).join("\n");
const all = (text, pattern) => Array.from(text.matchAll(pattern), ([, found]) => found);

/** The names in the first column of one section of the reference. */
function listed(heading) {
  const section = read("docs/reference.md").split(`\n## ${heading}\n`)[1].split("\n## ")[0];
  return new Set(all(section, /^\|(.+?)\|/gm).flatMap((cell) => all(cell, /`\[?(\w+)\]?`/g)));
}

function anchorsOf(file) {
  return all(read(file), /^#+ (.+)/gm).map((title) =>
    title
      .toLowerCase()
      .replaceAll(" ", "-")
      .replace(/[^\w-]/g, ""),
  );
}

function exported(source) {
  const lists = all(source, /export (?:type )?\{(.+?)\}/gs).flatMap((list) => all(list, /(\w+)\s*(?:,|$)/g));
  return new Set([...lists, ...all(source, /export (?:async )?(?:function|class|const|interface|type) (\w+)/g)]);
}

test.each(Object.entries(JSON.parse(read("render-bundle/package.json")).exports))(
  "the reference has just what @fermata/react's %s exports",
  (entry, file) => {
    expect(listed(`\`@fermata/react${entry.slice(1)}\``)).toEqual(exported(read(join("render-bundle", file))));
  },
);

test("the reference has what the generated modules export, beside an app's own services", () => {
  const dotnet = read("infra/template/content/common/app/fermata-dotnet.d.ts").split("declare module")[1];
  expect(listed("`fermata:dotnet`")).toEqual(exported(dotnet).difference(new Set(["Greeter", "Greeting"])));
  expect(listed("`fermata:routes`")).toEqual(exported(read("render-bundle/app/fermata-routes.d.ts")));
});

test("the reference has just the public types and members of C#", () => {
  const notForUsers = /Fermata\.(Services|Triggers)\.|IslandsInBody|ViewContext|^override|^#|Extensions$|^$/;
  const names = readAll("functions/*/PublicAPI.*.txt")
    .split(/\r?\n/)
    .filter((line) => !notForUsers.test(line))
    .map((line) => /(\w+?)(Attribute)?(\.[gs]et)?(<|\(| ->| =|$)/.exec(line)[1]);
  expect(listed("C#")).toEqual(new Set(names));
});

test("each error code has its cure", () => {
  const source = readAll(["functions/Fermata.Generators/*.cs", "functions/*/build/*", "render-bundle/tools/*.mjs"]);
  expect(new Set(all(read("docs/error-codes.md"), /^## (\w+)/gm))).toEqual(new Set(all(source, /(FERMATA\d{3})/g)));
});

test("each link leads to a file, and to a heading in it", () => {
  const broken = globSync(["README.md", "docs/*.md"], { cwd: root }).flatMap((page) =>
    all(read(page).replace(/```.*?```/gs, ""), /\]\((?!https?:)(.+?)\)/g)
      .filter((link) => {
        const [file, anchor] = link.split("#");
        const target = file ? join(dirname(page), file) : page;
        return !existsSync(join(root, target)) || (anchor && !anchorsOf(target).includes(anchor));
      })
      .map((link) => `${page}: ${link}`),
  );
  expect(broken).toEqual([]);
});
