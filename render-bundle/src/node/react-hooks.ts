// Runs in server components and SSR, before any of the app: what build/react-patches.ts has React call.
import type { Job } from "../process/job.ts";

interface ReactHooks {
  /** Not for React, but it too must be the same in both environments. */
  currentJob(): Job | undefined;
  /** Gives the function that React is to call. */
  beforeServerComponent(Component: (props: object) => unknown, props: object): (props: object) => unknown;
  copyBytes: typeof copyBytes;
  withOwnBytes(type: unknown, props: unknown): unknown;
  noteExport(value: unknown): void;
  /** Adds to the id of a client module where the browser finds it. */
  withFiles(id: string): string;
  /** Told of each script element that a component has made into HTML. */
  noteScript(props: Record<string, unknown>): void;
  /** The hooks that the component being made into HTML has used so far. */
  firstHook(): Hook | null;
  /** In development: whether React is reading values only to describe them. */
  isDescribing: boolean;
  whileDescribing(describe: (...values: unknown[]) => unknown, values: IArguments): unknown;
  /** What client modules have exported into Flight. It belongs to the app, and keeps its identity. */
  exports: WeakSet<object>;
}

interface Hook {
  memoizedState: unknown;
  next: Hook | null;
}

declare global {
  var fermataHooks: ReactHooks | undefined;
}

const clientReference = Symbol.for("react.client.reference");

// Deeper than this lies data of the app's own, which it would cost too much to search for each element.
const searchDepth = 3;

/** Each environment has its own copy of this module, and both must use the same hooks. */
export const reactHooks: ReactHooks = (globalThis.fermataHooks ??= {
  currentJob: () => undefined,
  beforeServerComponent: (Component) => Component,
  copyBytes,
  withOwnBytes: (type, props) =>
    (type as { $$typeof?: symbol } | undefined)?.$$typeof === clientReference ? snapshot(props, searchDepth) : props,
  noteExport: (value) => void (value instanceof Object && reactHooks.exports.add(value)),
  withFiles: (id) => id,
  noteScript() {},
  firstHook: () => null,
  isDescribing: false,
  whileDescribing(describe, values) {
    const before = reactHooks.isDescribing;
    reactHooks.isDescribing = true;
    try {
      return describe(...values);
    } finally {
      reactHooks.isDescribing = before;
    }
  },
  exports: new WeakSet(),
});

export function isBytes(value: unknown): value is ArrayBuffer | ArrayBufferView {
  return ArrayBuffer.isView(value) || value instanceof ArrayBuffer;
}

/** The copy holds no more than the original shows. Node cuts many small buffers from one block of memory. */
export function copyBytes(bytes: ArrayBuffer | ArrayBufferView): ArrayBuffer | ArrayBufferView {
  if (!ArrayBuffer.isView(bytes)) return bytes.slice(0);
  const memory = bytes.buffer.slice(bytes.byteOffset, bytes.byteOffset + bytes.byteLength);
  if (Buffer.isBuffer(bytes)) return Buffer.from(memory);
  return new (bytes.constructor as new (memory: ArrayBufferLike) => ArrayBufferView)(memory);
}

/** React reads an async component's result a turn later, by when another visitor's may have refilled a buffer in it. */
function snapshot(value: unknown, depth: number): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (isBytes(value)) return copyBytes(value);
  const isData = Array.isArray(value) || (Object.getPrototypeOf(value) === Object.prototype && !("$$typeof" in value));
  if (depth === 0 || !isData) return value;

  const original = value as Record<string, unknown>;
  let result = original;
  for (const key of Object.keys(original)) {
    const entry = original[key];
    const copy = snapshot(entry, depth - 1);
    if (Object.is(copy, entry)) continue;
    if (result === original) result = Object.assign(Array.isArray(value) ? [] : {}, original);
    result[key] = copy;
  }
  return result;
}
