// Runs in server components and SSR: what the module "fermata:dotnet" is made of. build/dotnet-plugin.ts writes that module.
import type { Answer } from "../process/dotnet-calls.ts";
import type { Job } from "../process/job.ts";
import { settings } from "../process/settings.ts";
import { decodeResult } from "../shared/dotnet-results.ts";
import { CannotCross, encodeArgument, readFile, Unread } from "./dotnet-values.ts";
import { reactHooks } from "./react-hooks.ts";

type Method = (...args: unknown[]) => Promise<unknown>;
type Fields = Record<string, string[]>;
type Submitted =
  | { ok: true; value: unknown }
  | { ok: false; message: string; fields: Fields; values: Record<string, string | string[]> };

const names = new WeakMap<Method, string>();

/** A failure that a service expects, or a refusal by [Authorize]. Its message is fit to show. */
export class ServiceError extends Error {
  override name = "ServiceError";
  readonly code: string | undefined;
  readonly fields: Fields;

  constructor(message: string, code?: string, fields: Fields = {}) {
    super(message);
    this.code = code;
    this.fields = fields;
  }
}

/** Each parameter is given as "name: type". */
export function method(name: string, parameters: string[]): Method {
  const call: Method = async (...args) => {
    const job = jobFor(name);
    for (;;) {
      try {
        return resultOf(await send(job, name, encodeArguments(name, parameters, args)), job, name);
      } catch (error) {
        if (!(error instanceof Unread)) throw error;
        await readFile(error.file);
      }
    }
  };
  names.set(call, name);
  return call;
}

/** Has C# bind a form to a method's parameters. Fermata.AspNetCore/Binding/PostedForm.cs reads it. */
export async function submit(target: Method, form: FormData): Promise<Submitted> {
  const name = names.get(target);
  if (!name || !(form instanceof FormData)) {
    throw new TypeError("submit takes a service's method and a FormData: submit(Accounts.register, form).");
  }

  const job = jobFor(name);
  // For a file input that was left empty, a browser sends a file with no name.
  const given = [...form].filter(
    ([, value]) => typeof value === "string" || value.size > 0 || !/^(|undefined|blob)$/.test(value.name),
  );
  const pairs = await Promise.all(given.map(async ([field, value]) => [field, await fieldValue(field, value)]));
  const answer = await send(job, name, encodeArgument({ form: pairs }));
  if (answer.kind !== "expected") return { ok: true, value: resultOf(answer, job, name) };
  return { ok: false, message: answer.message, fields: answer.fields ?? {}, values: answer.values ?? {} };
}

async function fieldValue(field: string, value: string | File): Promise<unknown> {
  return typeof value === "string" ? value : { field, name: value.name, type: value.type, bytes: await value.bytes() };
}

function jobFor(name: string): Job {
  const job = reactHooks.currentJob();
  if (!job)
    throw new Error(`${name} was called outside a render. Call it from a component or an action, not on import.`);
  // In a build, a client component cannot even import it.
  if (import.meta.env.DEV && import.meta.env.FERMATA_SSR && job.work.operation !== "fragment") {
    throw new Error(`${name} was called from a client component. Call it from a server component or an action.`);
  }
  return job;
}

function send(job: Job, name: string, json: string): Promise<Answer> {
  if (job.reply.closed) throw new Error(`${name} was called after its request had ended.`);
  if (Buffer.byteLength(json) > settings.maxCallBytes) {
    throw new RangeError(
      `The arguments of ${name} are larger than Fermata:MaxCallBytes (${settings.maxCallBytes} bytes).`,
    );
  }
  return job.reply.calls.make(name, json);
}

function resultOf(answer: Answer, job: Job, name: string): unknown {
  switch (answer.kind) {
    case "result":
      return decodeResult(answer.json);
    case "expected": {
      const error = new ServiceError(answer.message, answer.code ?? undefined, answer.fields ?? {});
      const isOfPage = job.work.operation !== "fragment" && job.work.operation !== "paths";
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

function encodeArguments(name: string, parameters: string[], args: unknown[]): string {
  const parts = args.map((value, index) => {
    try {
      return encodeArgument(value);
    } catch (error) {
      if (!(error instanceof CannotCross)) throw error;
      const [, parameter = index + 1, type = "left out"] = /^(\w+)\??: (.*)/.exec(parameters[index] ?? "") ?? [];
      throw new TypeError(`The argument '${parameter}' of ${name} must be ${type}, but ${error.message}.`, {
        cause: error,
      });
    }
  });
  return `[${parts.join()}]`;
}
