// Runs in the browser: what the module "fermata:queries" is made of. Fermata.AspNetCore/Queries/QueryEndpoint.cs answers.
import { readAnswer, ServiceError, withoutSignal, type Answer } from "../shared/answers.ts";
import { decodeResult } from "../shared/dotnet-results.ts";
import { encodeArguments } from "../shared/dotnet-values.ts";
import { pathBase } from "../shared/path-base.ts";

export { ServiceError };

// Within what every server and proxy takes.
const longestQuery = 1500;

type Refusal = [message: string, code: string];

// Of responses that middleware has made. One that is 0 has redirected, as a sign-in in front of the site does.
const signedOut: Refusal = ["Please sign in.", "unauthenticated"];
const busy: Refusal = ["The site is busy. Please try again in a moment.", "busy"];
const refusals: Record<number, Refusal> = {
  0: signedOut,
  401: signedOut,
  403: ["You are not allowed to do that.", "forbidden"],
  429: busy,
  503: busy,
};

export function method(name: string, parameters: string[], mark: string): (...args: unknown[]) => Promise<unknown> {
  return async (...args) => {
    for await (const answer of ask(name, parameters, mark, args)) return valueOf(answer);
  };
}

export function stream(
  name: string,
  parameters: string[],
  mark: string,
): (...args: unknown[]) => AsyncIterable<unknown> {
  return async function* (...args) {
    for await (const answer of ask(name, parameters, mark, args)) {
      const value = valueOf(answer);
      if (answer.kind === "result") return;
      yield value;
    }
  };
}

/** It never ends by itself, so an answer that is cut off cannot look complete. */
async function* ask(name: string, parameters: string[], mark: string, given: unknown[]): AsyncGenerator<Answer, never> {
  const [args, signal] = withoutSignal(given, parameters.length);
  const body = await encodeArguments(name, parameters, args);
  const query = `?a=${encodeURIComponent(body)}`;
  const isLong = query.length > longestQuery;
  const response = await fetch(`${pathBase}/_fermata/query/${name.replace(".", "/")}${isLong ? "" : query}`, {
    headers: { "fermata-query": mark },
    redirect: "manual",
    // Else the browser has equal requests wait for each other.
    cache: "no-store",
    signal,
    ...(isLong && { method: "POST", body }),
  });
  if (!response.headers.has("fermata-query")) {
    const refusal = refusals[response.status];
    throw refusal ? new ServiceError(...refusal) : new Error(`${name} was answered with status ${response.status}.`);
  }

  const reader = response.body!.pipeThrough(new TextDecoderStream()).getReader();
  try {
    for (let line = ""; ;) {
      const { value } = await reader.read();
      if (value === undefined) throw new Error(`The answer of ${name} was cut off.`);
      for (const [index, piece] of value.split("\n").entries()) {
        signal?.throwIfAborted();
        if (index > 0) yield readAnswer(line);
        line = index > 0 ? piece : line + piece;
      }
    }
  } finally {
    // If the server is still at work, this cancels its token.
    reader.cancel().catch(() => {});
  }
}

function valueOf(answer: Answer): unknown {
  if ("json" in answer) return decodeResult(answer.json);
  if (!("code" in answer)) throw Object.assign(new Error(answer.message), answer);
  throw new ServiceError(answer.message, answer.code ?? undefined, "fields" in answer ? (answer.fields ?? {}) : {});
}
