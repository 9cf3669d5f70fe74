// Runs everywhere: what C# answers to a call or a query. Fermata.AspNetCore/Services/Answer.cs writes it.

export type Fields = Record<string, string[]>;

export type Answer =
  | { kind: "result"; json: string }
  | { kind: "part"; json: string }
  | {
      kind: "expected";
      message: string;
      code: string | null;
      fields: Fields | null;
      values: Record<string, string | string[]> | null;
    }
  | { kind: "unauthorized"; message: string; code: string }
  | { kind: "mistake"; message: string }
  | { kind: "unexpected"; message: string; digest: string | null };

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

export function readAnswer(text: string): Answer {
  const json = text.slice(1);
  if (text[0] === "!") return JSON.parse(json) as Answer;
  return { kind: text[0] === "+" ? "part" : "result", json };
}

/** Takes a signal off the end of the arguments. It may be undefined, in the place after the method's own. */
export function withoutSignal(args: unknown[], count: number): [unknown[], AbortSignal | undefined] {
  const last = args.at(-1);
  if (last instanceof AbortSignal) return [args.slice(0, -1), last];
  return [last === undefined && args.length === count + 1 ? args.slice(0, -1) : args, undefined];
}
