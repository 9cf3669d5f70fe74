import { expect, test } from "vitest";
import { ByteReader } from "../../render-bundle/src/browser/byte-reader.ts";
import { withLookups } from "../../render-bundle/src/build/path-base-plugin.ts";
import { frameHeader, frameReader } from "../../render-bundle/src/process/frames.ts";
import { decodeResult } from "../../render-bundle/src/shared/dotnet-results.ts";
import { encodeArguments } from "../../render-bundle/src/shared/dotnet-values.ts";
import { route } from "../../render-bundle/src/shared/route.ts";

function cutAtRandom(bytes, seed) {
  const parts = [];
  for (let at = 0; at < bytes.length; at += parts.at(-1).length) {
    seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
    parts.push(bytes.subarray(at, at + 1 + ((seed >>> 8) % 12)));
  }
  return parts;
}

test.each([1, 2, 3, 4])("frames come whole however they are cut, with seed %i", (seed) => {
  const sent = ["", "a", "é".repeat(40)].map((text) => Buffer.from(text));
  const bytes = Buffer.concat(sent.flatMap((payload, call) => [frameHeader(5, call, payload.length), payload]));
  const received = [];
  cutAtRandom(bytes, seed).forEach(frameReader((_, call, payload) => (received[call] = payload)));
  expect(received).toEqual(sent);
});

test.each([1, 2, 3, 4])("a line is read across chunks and the rest is kept, with seed %i", async (seed) => {
  const reader = new ByteReader(ReadableStream.from(cutAtRandom(Buffer.from('{"é€":"𝄞𝄞𝄞"}\nrest'), seed)));
  const rest = [];
  expect(await reader.jsonLine()).toEqual({ "é€": "𝄞𝄞𝄞" });
  await reader.copy((bytes) => rest.push(bytes));
  expect(String(Buffer.concat(rest))).toBe("rest");
});

test("what JSON lacks comes back as it went", () => {
  const values = [2n ** 63n, new Date(7), Number.NaN, -0, new Uint8Array([0, 255]), { a: [Infinity, "𝄞"] }];
  expect(decodeResult(encodeArguments("S.m", [], values))).toEqual(values);
});

test.each([new Map(), () => {}, "\ud800"])("%s has no place in C#", (value) => {
  expect(() => encodeArguments("S.m", ["a: string"], [value])).toThrow("The argument 'a' of S.m");
});

test("a route's parameters are encoded, and cannot lead elsewhere", () => {
  expect(route("/a/[b=int]/[[...c]]", { b: "x/y", c: ["?", 1] })).toBe("/a/x%2Fy/%3F/1");
  expect(() => route("/a/[b]", { b: ".." })).toThrow("needs a value");
});

test("pathBase is looked up inside functions, unless they have their own", () => {
  const code = `import { pathBase } from "@fermata/react/client"; pathBase; () => ({ pathBase }); (pathBase) => pathBase;`;
  expect(withLookups(code).match(/currentJob/g)).toHaveLength(1);
});
