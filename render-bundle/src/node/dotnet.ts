// Runs in server components and SSR: what the module "fermata:dotnet" is made of. build/dotnet-plugin.ts writes that module.
import type { SentCall } from "../process/dotnet-calls.ts";
import type { Job } from "../process/job.ts";
import { settings } from "../process/settings.ts";
import { ServiceError, withoutSignal, type Answer, type Fields } from "../shared/answers.ts";
import { decodeResult } from "../shared/dotnet-results.ts";
import { encodeArgument, encodeArguments, heldPlaceOf } from "../shared/dotnet-values.ts";
import { reactHooks } from "./react-hooks.ts";

export { ServiceError };

type Method = (...args: unknown[]) => Promise<unknown>;
type Submitted =
  | { ok: true; value: unknown }
  | { ok: false; code?: string; message: string; fields: Fields; values: Record<string, string | string[]> };

const known = new WeakMap<Method, { name: string; parameters: string[] }>();

/** Each parameter is given as "name: type". A query has a mark, and a client component may call it while it is rendered here. */
export function method(name: string, parameters: string[], mark?: string): Method {
  const call: Method = async (...given) => {
    const job = jobFor(name, mark);
    const json = encodeArguments(name, parameters, ownArguments(given, parameters));
    return resultOf(await send(job, name, typeof json === "string" ? json : await json).answer, job, name);
  };
  known.set(call, { name, parameters });
  return call;
}

export function stream(
  name: string,
  parameters: string[],
  mark?: string,
): (...args: unknown[]) => AsyncIterable<unknown> {
  return async function* (...given) {
    const job = jobFor(name, mark);
    const [args, signal] = withoutSignal(given, parameters.length);
    signal?.throwIfAborted();
    const call = send(job, name, await encodeArguments(name, parameters, args));
    signal?.addEventListener("abort", call.stop);
    try {
      for (let answer = await call.answer; answer.kind !== "result"; answer = await call.askForMore()) {
        signal?.throwIfAborted();
        yield resultOf(answer, job, name);
      }
    } finally {
      signal?.removeEventListener("abort", call.stop);
      call.stop();
    }
  };
}

/** On the server, a call ends with its render, and a signal only keeps it from starting. */
function ownArguments(given: unknown[], parameters: string[]): unknown[] {
  const [args, signal] = withoutSignal(given, parameters.length);
  signal?.throwIfAborted();
  return args;
}

/** Has C# bind a form to a method's parameters. Fermata.AspNetCore/Binding/PostedForm.cs reads it. */
export async function submit(target: Method, form: FormData): Promise<Submitted> {
  const name = known.get(target)?.name;
  if (!name || !(form instanceof FormData)) {
    throw new TypeError("submit takes a service's method and a FormData: submit(Accounts.register, form).");
  }

  const job = jobFor(name);
  // For a file input that was left empty, a browser sends a file with no name.
  const given = [...form].filter(
    ([, value]) => typeof value === "string" || value.size > 0 || !/^(|undefined|blob)$/.test(value.name),
  );
  const pairs = await Promise.all(given.map(async ([field, value]) => [field, await fieldValue(field, value)]));
  return outcomeOf(await send(job, name, encodeArgument({ form: pairs })).answer, job, name);
}

export async function attempt(target: Method, ...args: unknown[]): Promise<Submitted> {
  const { name, parameters = [] } = known.get(target) ?? {};
  if (!name) throw new TypeError("attempt takes a service's method and its arguments: attempt(Tickets.lock, id).");

  const job = jobFor(name);
  const json = encodeArguments(name, parameters, args);
  return outcomeOf(await send(job, name, typeof json === "string" ? json : await json).answer, job, name);
}

function outcomeOf(answer: Answer, job: Job, name: string): Submitted {
  if (answer.kind !== "expected") return { ok: true, value: resultOf(answer, job, name) };
  const { code, message, fields, values } = answer;
  return { ok: false, code: code ?? undefined, message, fields: fields ?? {}, values: values ?? {} };
}

async function fieldValue(field: string, value: string | File): Promise<unknown> {
  if (typeof value === "string") return value;
  const held = heldPlaceOf(value);
  return { field, name: value.name, type: value.type, held, bytes: held ? undefined : await value.bytes() };
}

function jobFor(name: string, mark?: string): Job {
  const job = reactHooks.currentJob();
  if (!job)
    throw new Error(`${name} was called outside a render. Call it from a component or an action, not on import.`);
  // In a build, a client component cannot even import it.
  if (import.meta.env.DEV && import.meta.env.FERMATA_SSR && !mark && job.work.operation !== "fragment") {
    throw new Error(`${name} was called from a client component. Call it from a server component or an action.`);
  }
  return job;
}

function send(job: Job, name: string, json: string): SentCall {
  if (job.reply.closed) throw new Error(`${name} was called after its request had ended.`);
  if (Buffer.byteLength(json) > settings.maxCallBytes) {
    throw new RangeError(
      `The arguments of ${name} are larger than Fermata:MaxCallBytes (${settings.maxCallBytes} bytes).`,
    );
  }
  job.spans?.announceCall();
  return job.reply.calls.make(name, json);
}

function resultOf(answer: Answer, job: Job, name: string): unknown {
  switch (answer.kind) {
    case "part":
    case "result":
      return decodeResult(answer.json);
    case "expected": {
      const error = new ServiceError(answer.message, answer.code ?? undefined, answer.fields ?? {});
      const isOfPage = !["fragment", "island", "paths"].includes(job.work.operation);
      throw error.code === "not-found" && isOfPage ? job.interruptsIfUncaught(error, { kind: "notFound" }) : error;
    }
    case "unauthorized":
      throw job.interruptsIfUncaught(new ServiceError(answer.message, answer.code), {
        kind: "unauthorized",
        subject: name,
      });
    case "mistake":
      throw new TypeError(answer.message);
    case "unexpected":
      throw job.withReference(new Error(answer.message), answer.digest);
  }
}
