// Runs in unit tests: what "fermata:dotnet" and "fermata:queries" are made of there.
import { ServiceError } from "../shared/answers.ts";

export { ServiceError };

type Method = (...args: unknown[]) => unknown;

/** A query and a call of the same method share one mock. */
const mocks = new Map<string, Method>();
let mock: (method: Method) => Method;

/** The test's own Vitest supplies it, so this package does not depend on one. */
export function mockWith(make: typeof mock): void {
  mock = make;
}

export function method(name: string): Method {
  function unmocked(): never {
    throw new Error(`No C# runs in a unit test. Say what ${name} gives: vi.mocked(${name}).mockResolvedValue(…).`);
  }
  if (!mocks.has(name)) mocks.set(name, mock(unmocked));
  return mocks.get(name)!;
}

export const stream = method;

export async function attempt(target: Method, ...args: unknown[]): Promise<unknown> {
  try {
    return { ok: true, value: await target(...args) };
  } catch (error) {
    if (!(error instanceof ServiceError) || /^(unauthenticated|forbidden)$/.test(error.code ?? "")) throw error;
    return { ok: false, code: error.code, message: error.message, fields: error.fields, values: {} };
  }
}

/** Only C# can bind a form, so the mock gets the form itself. */
export function submit(target: Method, form: FormData): Promise<unknown> {
  return attempt(target, form);
}
