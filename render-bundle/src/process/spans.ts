// Runs in a pool process, only for a render that is traced. Fermata.AspNetCore/Protocol/RenderTrace.cs makes the activities.
import { AsyncLocalStorage } from "node:async_hooks";
import type { Reply } from "./reply.ts";

export interface Span {
  owner: Spans;
  number: number;
  /** How many of its parts are under way. A hole has one for each of its components. */
  pending: number;
}

// Far more than anyone reads. The rest count for their parent.
const mostSpans = 1000;
const current = new AsyncLocalStorage<Span>();

export class Spans {
  readonly #reply: Reply;
  readonly #root: Span = { owner: this, number: 0, pending: 1 };
  readonly #thrownIn = new Map<unknown, Span>();
  readonly #epoch = Date.now() - performance.now();
  #count = 0;

  constructor(reply: Reply) {
    this.#reply = reply;
  }

  /** A library's callback may run in the context of another render. */
  get current(): Span {
    const span = current.getStore();
    return span?.owner === this ? span : this.#root;
  }

  begin(kind: "hole" | "fetch", name: string, parent = this.current): Span {
    if (this.#count === mostSpans) return parent;
    const span = { owner: this, number: ++this.#count, pending: 0 };
    this.#reply.sendSpan([kind, span.number, this.#now(), parent.number, name.toWellFormed()]);
    return span;
  }

  /** Runs one part of a span. `onResult` gets its result before anyone else does. */
  run<T>(span: Span, work: () => T, onResult?: (result: unknown) => void): T {
    const finish = (result?: unknown): void => {
      onResult?.(result);
      if (--span.pending === 0) this.#reply.sendSpan(["end", span.number, this.#now()]);
    };
    const fail = (error: unknown): void => {
      this.#thrownIn.set(error, span);
      finish();
    };

    span.pending++;
    try {
      const result = current.run(span, work);
      if (result instanceof Promise) result.then(finish, fail);
      else finish(result);
      return result;
    } catch (error) {
      fail(error);
      throw error;
    }
  }

  /** The next call into .NET belongs to the current span. */
  announceCall(): void {
    this.#reply.sendSpan(["call", this.current.number]);
  }

  /** Marks the span that has thrown the error, else the whole render. */
  noteFailure(error: unknown, description: string): void {
    this.fail(this.#thrownIn.get(error) ?? this.#root, description);
  }

  fail(span: Span, description: string): void {
    this.#reply.sendSpan(["fail", span.number, description]);
  }

  #now(): number {
    return this.#epoch + performance.now();
  }
}
