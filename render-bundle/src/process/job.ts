// Runs in a pool process.
import { randomBytes } from "node:crypto";
import { format } from "node:util";
import { digestOf, notFoundDigest, redirectDigest, unauthorizedDigest } from "../shared/digests.ts";
import type { Base } from "../shared/types.ts";
import type { Work } from "./blame.ts";
import type { Call } from "./connection.ts";
import { log, type LogSource } from "./log.ts";
import type { Refusal, Reply } from "./reply.ts";
import { settings } from "./settings.ts";
import { Spans } from "./spans.ts";
import { nextTurn } from "./turn.ts";

/** How long React has to end a render that has passed its deadline. It needs two turns, if it ends it at all. */
const graceMs = 100;

/** Thrown to end a job on purpose. It is not logged. */
export class Interrupt extends Error {
  readonly refusal: Refusal;

  constructor(refusal: Refusal) {
    super(`Fermata interrupt (${refusal.kind}): if you catch this error, throw it again.`);
    this.refusal = refusal;
  }
}

/** One call from the worker: its deadline, its errors and its reply. */
export class Job implements LogSource {
  readonly route: string;
  readonly traceparent: string | undefined;
  readonly variant: Call["variant"];
  readonly work: Work;
  readonly reply: Reply;
  readonly spans: Spans | undefined;
  /** Absent if it is the setting's, and the usual kind. */
  base: Base | undefined;
  /** The first notFound() or redirect(). */
  interrupt: Refusal | undefined;
  /** The first error. */
  failure: Refusal | undefined;

  readonly #onAbort: ((reason: Error) => void)[] = [];
  readonly #onOverdue: (() => void)[] = [];
  #digests: Map<unknown, string> | undefined;
  #references: Map<unknown, string> | undefined;
  #interrupts: Map<unknown, Refusal> | undefined;
  #abortReason: Error | undefined;
  #controller: AbortController | undefined;
  #abandoned = false;
  #timer: NodeJS.Timeout | undefined;

  constructor({ operation, route, pathname, traceparent, deadline, variant, isTraced }: Call, reply: Reply) {
    this.route = route;
    this.traceparent = traceparent;
    this.variant = variant;
    this.reply = reply;
    this.spans = isTraced ? new Spans(reply) : undefined;
    this.work = { operation, route, pathname };

    // Whole tenths of a second, because Node keeps a list of timers for each duration.
    const left = Math.min(Math.ceil((deadline - Date.now()) / 100) * 100, settings.renderTimeoutMs);
    this.#abortAfter(Math.max(left, 0), "RenderTimeout", settings.renderTimeoutMs);
    reply.onClose((cancelled) => {
      clearTimeout(this.#timer);
      this.#abandoned = cancelled;
      if (cancelled) this.#abort("The visitor disconnected, or the response broke off.");
    });
  }

  /** Made on first use: most renders never ask, and an AbortSignal is slow to make. */
  get signal(): AbortSignal {
    if (!this.#controller) {
      const controller = (this.#controller = new AbortController());
      this.onAbort((reason) => controller.abort(reason));
    }
    return this.#controller.signal;
  }

  /** For an action whose result streams. */
  extend(limitMs: number): void {
    if (this.#abortReason) return;
    clearTimeout(this.#timer);
    this.#abortAfter(limitMs, "StreamTimeout", limitMs);
  }

  onAbort(listener: (reason: Error) => void): void {
    if (this.#abortReason) listener(this.#abortReason);
    else this.#onAbort.push(listener);
  }

  /** The listener must end its part at once, without React. */
  onOverdue(listener: () => void): void {
    this.#onOverdue.push(listener);
  }

  /** Settles with `work`, or rejects when the job is aborted first. */
  race<T>(work: PromiseLike<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      this.onAbort(reject);
      work.then(resolve, reject);
    });
  }

  /** React's onError: logs an error once, and gives the digest that a visitor may see in its place. */
  readonly report = (error: unknown): string => {
    const digests = (this.#digests ??= new Map<unknown, string>());
    // An error from a server component comes by a second time, in SSR, carrying its digest.
    const known = digests.get(error) ?? digests.get(digestOf(error) ?? digests);
    if (known) return known;
    const refusal = error instanceof Interrupt ? error.refusal : this.#interrupts?.get(error);
    const digest = refusal ? this.#noteInterrupt(refusal) : this.#noteFailure(error);
    digests.set(error, digest).set(digest, digest);
    return digest;
  };

  /** For an error that the worker has logged already: if it ends up in the page, both entries have one digest. */
  withReference(error: Error, reference: string | null): Error {
    if (reference) (this.#references ??= new Map()).set(error, reference);
    return error;
  }

  /** For an error that the page may catch. If it does not, the job ends as with notFound() or redirect(). */
  interruptsIfUncaught(error: Error, refusal: Refusal): Error {
    (this.#interrupts ??= new Map()).set(error, refusal);
    return error;
  }

  /** Ends the job with what went wrong. */
  refuse(error?: unknown): void {
    if (error !== undefined) this.report(error);
    // An app can throw undefined, too.
    this.reply.refuse(this.interrupt ?? this.failure ?? { kind: "error", digest: this.report(error) });
  }

  #noteInterrupt(refusal: Refusal): string {
    this.interrupt ??= refusal;
    if (refusal.kind === "unauthorized") return unauthorizedDigest;
    return refusal.kind === "redirect" ? redirectDigest(refusal.location) : notFoundDigest;
  }

  #noteFailure(error: unknown): string {
    const reference = this.#references?.get(error) ?? randomBytes(6).toString("hex");
    const description = format(error);
    if (!this.#abandoned) log("error", `Digest ${reference}: ${description}${explain(description)}`, this);
    this.spans?.noteFailure(error, `Digest ${reference}`);
    const digest = import.meta.env.DEV ? description : reference;
    this.failure ??= { kind: "error", digest };
    return digest;
  }

  #abortAfter(ms: number, setting: string, limitMs: number): void {
    this.#timer = setTimeout(() => {
      this.#timer = setTimeout(() => void this.#giveUp(), graceMs);
      this.#abort(`The render took longer than Fermata:${setting} (${limitMs} ms).`);
    }, ms);
  }

  async #giveUp(): Promise<void> {
    this.report(this.#abortReason);
    for (const listener of this.#onOverdue) listener();
    await nextTurn();
    this.refuse(this.#abortReason);
  }

  #abort(why: string): void {
    const reason = (this.#abortReason ??= new Error(why));
    for (const listener of this.#onAbort.splice(0)) listener(reason);
  }
}

function explain(description: string): string {
  return /resumable slots|Expected the resume to render/.test(description)
    ? "\nA client component above a hole rendered other keys or components than when the shell was made, " +
        "for example from Math.random() or the time. The browser renders that part instead."
    : "";
}
