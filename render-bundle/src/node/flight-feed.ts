// Runs in server components and SSR.
import type { Readable } from "node:stream";
import { withoutStacks } from "./without-stacks.ts";

/**
 * Flight bytes for any number of readers, late ones included. It is as much of a Readable as React's decoder
 * uses, and hands bytes over in the same tick: a real stream would cost more than the holes it carries.
 */
export class FlightFeed {
  readonly #chunks: Buffer[] = [];
  readonly #onData: ((chunk: Buffer) => void)[] = [];
  readonly #onEnd: (() => void)[] = [];
  #ended = false;
  #keeps = true;

  static of(bytes: Buffer): FlightFeed {
    const feed = new FlightFeed();
    feed.push(bytes);
    feed.end();
    return feed;
  }

  push(chunk: Buffer): void {
    if (this.#ended) return;
    if (this.#keeps) this.#chunks.push(chunk);
    for (const listener of this.#onData) listener(chunk);
  }

  end(): void {
    if (this.#ended) return;
    this.#ended = true;
    for (const listener of this.#onEnd) listener();
  }

  on(event: "data", listener: (chunk: Buffer) => void): void;
  on(event: "end" | "error", listener: () => void): void;
  on(event: string, listener: (...chunk: never[]) => void): void {
    if (event === "data") {
      const onData = listener as (chunk: Buffer) => void;
      for (const chunk of this.#chunks) onData(chunk);
      this.#onData.push(onData);
    } else if (event === "end") {
      if (this.#ended) listener();
      else this.#onEnd.push(listener);
    }
  }

  /** For a long stream, once it has all the readers that it will have. */
  keepNoMore(): void {
    this.#keeps = false;
    this.#chunks.length = 0;
  }

  get hasEnded(): boolean {
    return this.#ended;
  }

  /** The bytes so far. */
  get bytes(): Buffer {
    return Buffer.concat(this.#chunks);
  }

  whole(): Promise<Buffer> {
    return new Promise((resolve) => this.on("end", () => resolve(this.bytes)));
  }

  asReadable(): Readable {
    const on = (event: "end", listener: () => void): void =>
      this.on(event, event === "end" ? () => withoutStacks(listener) : listener);
    return { on } as Readable;
  }
}
