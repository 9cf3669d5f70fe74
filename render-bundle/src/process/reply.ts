// Runs in a pool process.
import { DotnetCalls } from "./dotnet-calls.ts";
import { kinds, windowBytes, type Kind } from "./frames.ts";

/** Why a job has nothing to send. Fermata.AspNetCore/Protocol/Refusal.cs is its twin. */
export type Refusal =
  | { kind: "notFound" | "unknownShell" | "unknownAction" | "otherBuild" | "badBody" }
  | { kind: "redirect"; location: string; status: number }
  | { kind: "unauthorized"; subject: string }
  | { kind: "error"; digest: string };

/** What the worker needs for a document's headers. Fermata.AspNetCore/Protocol/DocumentHead.cs reads it. */
export interface DocumentHead {
  link: string | undefined;
  scripts: string;
  /** Whether it has inline scripts besides, which may hold a visitor's text and so get no hash from here. */
  hasOtherScripts: boolean;
}

const nothing = new Uint8Array();

/** The answer to one call. What a slow reader has no room for waits here, and holds up no other call. */
export class Reply {
  readonly #send: (kind: Kind, payload: Uint8Array) => void;
  readonly #waiting: Uint8Array[] = [];
  #onClose: ((cancelled: boolean) => void) | undefined;
  #onDrain: (() => void) | undefined;
  #head: DocumentHead | undefined;
  #calls: DotnetCalls | undefined;
  #room = windowBytes;
  #started = false;
  #state: "open" | "ending" | "refused" | "cancelled" = "open";

  constructor(send: (kind: Kind, payload: Uint8Array) => void) {
    this.#send = send;
  }

  get closed(): boolean {
    return this.#state !== "open";
  }

  get calls(): DotnetCalls {
    return (this.#calls ??= new DotnetCalls((payload) => this.#send(kinds.invoke, payload)));
  }

  get hasRoom(): boolean {
    return this.#waiting.length === 0;
  }

  /**
   * Says when nothing more may be written. Keep it a method: V8 makes a function that is assigned straight to a
   * property in old space, where it would hold the whole render until a full collection.
   */
  onClose(listener: (cancelled: boolean) => void): void {
    this.#onClose = listener;
  }

  /** Says when there is room again, after `write` has said that there is none. */
  onDrain(listener: () => void): void {
    if (!this.closed) this.#onDrain = listener;
  }

  sendSpan(event: unknown[]): void {
    if (!this.closed) this.#send(kinds.span, Buffer.from(JSON.stringify(event)));
  }

  /** It goes with the first bytes of the body: until then, the worker can still try another process. */
  setHead(head: DocumentHead): void {
    this.#head = head;
  }

  write(part: string | Uint8Array): boolean {
    if (this.closed) return false;
    this.#queue(part);
    this.#sendWaiting();
    return this.hasRoom;
  }

  end(part: string | Uint8Array = nothing): void {
    if (this.closed) return;
    this.#queue(part);
    this.#close("ending");
    this.#sendWaiting();
  }

  /** After the first byte, all that is left is to break off. */
  refuse(refusal: Refusal): void {
    if (this.closed) return;
    if (this.#started) {
      this.#send(kinds.break, nothing);
      this.cancel();
    } else {
      this.#send(kinds.refusal, Buffer.from(JSON.stringify(refusal)));
      this.#close("refused");
    }
  }

  /** The worker has passed this many bytes on. */
  allow(bytes: number): void {
    const wasFull = !this.hasRoom;
    this.#room += bytes;
    this.#sendWaiting();
    if (wasFull && this.hasRoom) this.#onDrain?.();
  }

  /** Nobody wants the rest. */
  cancel(): void {
    this.#waiting.length = 0;
    if (!this.closed) this.#close("cancelled");
  }

  #close(state: "ending" | "refused" | "cancelled"): void {
    this.#state = state;
    this.#calls?.giveUp(state === "cancelled");
    this.#onClose?.(state === "cancelled");
    // A reply that has waited is in old space, from where it would hold its render until a full collection.
    this.#onClose = this.#onDrain = undefined;
  }

  #queue(part: string | Uint8Array): void {
    if (this.#head && !this.#started) this.#send(kinds.head, Buffer.from(JSON.stringify(this.#head)));
    this.#started = true;
    this.#waiting.push(typeof part === "string" ? Buffer.from(part) : part);
  }

  #sendWaiting(): void {
    while (this.#room > 0) {
      let part = this.#waiting.shift();
      if (!part) return;
      if (part.length > this.#room) {
        this.#waiting.unshift(part.subarray(this.#room));
        part = part.subarray(0, this.#room);
      }
      this.#room -= part.length;
      this.#send(this.#state === "ending" && this.hasRoom ? kinds.end : kinds.data, part);
    }
  }
}
