import { globSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { reasons } from "../../render-bundle/src/shared/form-post.ts";

const root = join(import.meta.dirname, "../..");

function found(files, pattern) {
  const source = globSync(files, { cwd: root }).map((file) => readFileSync(join(root, file), "utf8"));
  return Array.from(source.join("\n").matchAll(pattern), ([, text]) => text);
}

test("every text of the sample has its French, and no French is left over", () => {
  const english = new Set([
    ...found("render-bundle/app/**/*.{ts,tsx}", /(?:\bt\(\s*|title: |text: )"(.+?)"/g),
    ...found(
      "functions/{Site.cs,Shop/{Cart,Catalogue,ProductChange}.cs}",
      /(?:ErrorMessage = |ReactServiceException.*|=> )"([A-Z].+\.)"/g,
    ),
    ...Object.values(reasons),
  ]);
  expect(new Set(found("functions/Shop/Texts.fr.resx", /<data name="(.+?)"/g))).toEqual(english);
});
