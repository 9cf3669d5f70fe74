// Runs in a pool process. Fermata.AspNetCore/Services/ is the other end.
import { readAnswer, type Answer } from "../shared/answers.ts";

// Far beyond what a page needs. The worker keeps each answer until the render ends.
const maxCalls = 10_000;
const numberBytes = 4;

/** A call that has been sent. A stream answers once for each time that it is asked. */
export interface SentCall {
  answer: Promise<Answer>;
  askForMore(): Promise<Answer>;
  stop(): void;
}

/** The calls into .NET of one render. */
export class DotnetCalls {
  readonly #send: (payload: Buffer) => void;
  readonly #waiting: (((answer: Answer) => void) | undefined)[] = [];
  /** What a stream has ended with while nobody was waiting, as at its deadline. */
  readonly #early = new Map<number, Answer>();
  #givenUp: Answer | undefined;

  constructor(send: (payload: Buffer) => void) {
    this.#send = send;
  }

  make(method: string, json: string): SentCall {
    const number = this.#waiting.length;
    if (number === maxCalls) throw new Error(`One render may make at most ${maxCalls} calls into .NET.`);
    return {
      answer: this.#ask(number, `${method}\n${json}`),
      askForMore: () => this.#ask(number, "+"),
      stop: () => this.#tell(number, "-"),
    };
  }

  settle(payload: Buffer): void {
    const number = payload.readUInt32LE();
    const answer = readAnswer(payload.toString("utf8", numberBytes));
    const resolve = this.#waiting[number];
    this.#waiting[number] = undefined;
    if (resolve) resolve(answer);
    else this.#early.set(number, answer);
  }

  giveUp(cancelled: boolean): void {
    const message = cancelled
      ? "The visitor disconnected before this call into .NET was answered."
      : "A request ended before its call into .NET was answered. The method may still have run. Await every call.";
    this.#givenUp = { kind: "unexpected", message, digest: null };
    for (const resolve of this.#waiting) resolve?.(this.#givenUp);
  }

  #ask(number: number, text: string): Promise<Answer> {
    const known = this.#early.get(number) ?? this.#givenUp;
    if (known) return Promise.resolve(known);
    this.#tell(number, text);
    return new Promise((resolve) => (this.#waiting[number] = resolve));
  }

  #tell(number: number, text: string): void {
    if (this.#givenUp) return;
    const payload = Buffer.from(" ".repeat(numberBytes) + text);
    payload.writeUInt32LE(number);
    this.#send(payload);
  }
}
