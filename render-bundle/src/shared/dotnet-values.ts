// Runs everywhere. Fermata.AspNetCore/Contracts/Wire.cs reads these arguments, and describes the format.
import { mark } from "./dotnet-results.ts";

const maxDepth = 64;

/** A value that has no place in C#. Its message ends a sentence about it. */
class CannotCross extends Error {}

/**
 * The JSON of a method's arguments. It is a promise only if they hold files, so that calls leave in the order of their making.
 * @param parameters Each as "name: type".
 */
export function encodeArguments(name: string, parameters: string[], args: unknown[]): string | Promise<string> {
  const files = new Map<File, Uint8Array | undefined>();
  function encodeOne(value: unknown, index: number): string {
    try {
      return encodeArgument(value, files);
    } catch (error) {
      if (!(error instanceof CannotCross)) throw error;
      const [, parameter = index + 1, type = "left out"] = /^(\w+)\??: (.*)/.exec(parameters[index] ?? "") ?? [];
      throw new TypeError(`The argument '${parameter}' of ${name} must be ${type}, but ${error.message}.`, {
        cause: error,
      });
    }
  }

  const encodeAll = (): string => `[${args.map(encodeOne).join()}]`;
  const json = encodeAll();
  if (files.size === 0) return json;
  const reads = [...files.keys()].map(async (file) => files.set(file, new Uint8Array(await file.arrayBuffer())));
  return Promise.all(reads).then(encodeAll);
}

/** @param files Gets the files that it holds, and gives the bytes of those that have been read. */
export function encodeArgument(argument: unknown, files = new Map<File, Uint8Array | undefined>()): string {
  function encode(value: unknown, depth: number): unknown {
    switch (typeof value) {
      case "string":
        if (/\p{Surrogate}/u.test(value)) throw new CannotCross("holds half of a surrogate pair");
        return value;
      case "number":
        if (Object.is(value, -0)) return `${mark}z`;
        return Number.isFinite(value) ? value : `${mark}f${value}`;
      case "bigint":
        return `${mark}n${value}`;
      case "function":
      case "symbol":
        throw new CannotCross(`holds a ${typeof value}`);
      default:
        return typeof value === "object" && value !== null ? encodeObject(value, depth + 1) : value;
    }
  }

  function encodeObject(value: object, depth: number): unknown {
    if (value instanceof Date) return `${mark}d${value.getTime()}`;
    if (value instanceof Uint8Array) return `${mark}b${base64urlOf(value)}`;
    if (value instanceof File) {
      const held = heldPlaceOf(value);
      if (!held) files.set(value, files.get(value));
      return encode({ name: value.name, type: value.type, held, bytes: files.get(value) }, depth);
    }
    if (depth > maxDepth) throw new CannotCross(`is more than ${maxDepth} levels deep, or refers to itself`);
    if (Array.isArray(value)) return value.map((item) => encode(item, depth));

    // A Map, a FormData or a promise would arrive as an empty object.
    const kind = Object.prototype.toString.call(value).slice("[object ".length, -1);
    if (kind !== "Object") throw new CannotCross(`holds a ${kind}`);
    return Object.fromEntries(Object.entries(value).map(([key, entry]) => [encode(key, depth), encode(entry, depth)]));
  }

  // JSON has a negative zero, but JSON.stringify drops its sign.
  return JSON.stringify(argument === undefined ? `${mark}u` : encode(argument, 0)).replaceAll('"\\ud800z"', "-0");
}

/** Marks a file that the worker holds, whose bytes therefore need not be sent back to it. */
export const heldMark = Symbol.for("fermata.held");

export function heldPlaceOf(file: File): string | undefined {
  return Reflect.get(file, heldMark) as string | undefined;
}

function base64urlOf(bytes: Uint8Array): string {
  if (import.meta.env.SSR) return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("base64url");
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return base64.replaceAll("+", "-").replaceAll("/", "_");
}
