// Runs in the browser. A prop that is decoded anew but has not changed would run every effect that depends on it.

type Data = Record<string, unknown>;

const element = Symbol.for("react.transitional.element");
const lazy = Symbol.for("react.lazy");

/** Makes the equal props of two Flight trees' client components the same objects, as each part arrives. */
export function keepSameProps(oldPart: unknown, newPart: unknown, seen = new WeakSet<object>()): void {
  const [before, after] = [decoded(oldPart), decoded(newPart)];
  if (!isObject(before) || !isObject(after) || before === after || seen.has(after)) return;
  if (isPromise(after)) return whenDecoded(after, (value) => keepSameProps(before, value, seen));
  // React has not read the old part, but may yet hydrate with it. The new one may be on show by then, so the old one yields.
  if (isPromise(before)) return whenDecoded(before, (value) => keepSameProps(after, value, seen));
  seen.add(after);

  if (after.$$typeof === element) {
    if (before.$$typeof !== element) return;
    if (typeof after.type !== "string") after.props = withSame(before.props as Data, after.props as Data);
    return keepSameProps(before.props, after.props, seen);
  }
  if (isPlain(after)) for (const key of Object.keys(after)) keepSameProps(before[key], after[key], seen);
}

function withSame(before: Data, after: Data): Data {
  const same = Object.keys(after).filter((name) => isObject(after[name]) && areEqual(before[name], after[name], 0));
  return same.length === 0 ? after : { ...after, ...Object.fromEntries(same.map((name) => [name, before[name]])) };
}

/** The depth ends a cycle. */
function areEqual(one: unknown, other: unknown, depth: number): boolean {
  if (Object.is(one, other)) return true;
  if (!isObject(one) || !isObject(other) || one.constructor !== other.constructor || depth > 8) return false;
  if (one instanceof Date) return Number(one) === Number(other);
  if (one instanceof Map || one instanceof Set)
    return areEqual([...one], [...(other as unknown as Set<unknown>)], depth);
  if (!isPlain(one) || one.$$typeof) return false;
  const [keys, otherKeys] = [Object.keys(one), Object.keys(other)];
  return (
    keys.length === otherKeys.length &&
    keys.every((key, index) => key === otherKeys[index] && areEqual(one[key], other[key], depth + 1))
  );
}

/** The part's value, or its promise if it has none yet. */
function decoded(part: unknown): unknown {
  if (!isObject(part)) return part;
  if (part.$$typeof === lazy) return decoded(part["_payload"]);
  return isPromise(part) && part.status === "fulfilled" ? decoded(part.value) : part;
}

/** Runs before React renders the part. A failed part is reported by whoever renders it. */
function whenDecoded(part: PromiseLike<unknown>, compare: (value: unknown) => void): void {
  void part.then(compare, () => {});
}

function isPromise(value: Data): value is Data & PromiseLike<unknown> {
  return typeof value.then === "function";
}

function isObject(value: unknown): value is Data {
  return typeof value === "object" && value !== null;
}

function isPlain(value: object): boolean {
  return Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype;
}
