import { expect, test } from "vitest";
import { listServices } from "../../render-bundle/src/build/service-list.ts";

const types = `// Grüße, 楽器 🎻
declare module "fermata:dotnet" {
  /** Not this: export const Ghost: { boo(): Promise<void>; }; */
  export const Shop: {
    /** Ends with } and has fake(a: string): Promise<void>; in it. */
    find(größe: number, tags?: Record<string, string[]> | null): Promise<{ a: string; b: number }>;
    "new"(): Promise<void>;
    watch(id: number): AsyncIterable<string>;
  };
  export const Empty: {
  };
  export class ServiceError extends Error {}
}
declare module "fermata:queries" {
  export const Shop: {
    /** The first. */
    find(größe: number, signal?: AbortSignal): Promise<string>; // 0adda3e0
    /** The second. */
    watch(signal?: AbortSignal): AsyncIterable<string>; // 00000012
  };
}`;

test("each method is listed, whatever its comments and types hold", () => {
  const { dotnet, queries } = listServices(types);

  expect(Object.fromEntries(dotnet)).toEqual({
    Shop: [
      { name: "find", parameters: ["größe: number", "tags?: Record<string, string[]> | null"], streams: false },
      { name: "new", parameters: [], streams: false },
      { name: "watch", parameters: ["id: number"], streams: true },
    ],
    Empty: [],
  });
  expect(queries.get("Shop")).toEqual([
    { name: "find", parameters: ["größe: number"], streams: false, mark: "0adda3e0" },
    { name: "watch", parameters: [], streams: true, mark: "00000012" },
  ]);
});

test("a team's formatter changes nothing", () => {
  const formatted = types
    .replaceAll('"', "'")
    .replaceAll("(größe: number, ", "(\n\tgröße:\n\tnumber,\n\t")
    .replace(/;(?= \/\/|\n)/g, "")
    .replaceAll("\n", "\r\n");

  expect(listServices(formatted)).toEqual(listServices(types));
});

test("a merge conflict is an error with its cure", () => {
  expect(() => listServices(`<<<<<<< HEAD\n${types}`)).toThrow(/fermata-dotnet\.d\.ts cannot be read.*Build the \.NET/);
});
