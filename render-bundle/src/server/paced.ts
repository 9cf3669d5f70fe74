// Runs in server components. React reads a stream as fast as it gives, however slow the visitor is.
import type { Job } from "../process/job.ts";
import { nextTurn } from "../process/turn.ts";

// Deeper than this lies data of the app's own.
const searchDepth = 3;
// One that never waits would otherwise keep the process from everything else.
const partsInATurn = 16;

/** An action's result, in which each stream waits while the reply has no room. */
export function paced(result: unknown, job: Job): unknown {
  const waiting: (() => void)[] = [];
  const wakeAll = (): void => waiting.splice(0).forEach((wake) => wake());
  let parts = 0;
  let isOver = false;
  job.reply.onDrain(wakeAll);
  job.onAbort(() => {
    isOver = true;
    wakeAll();
  });

  async function room(): Promise<void> {
    if (++parts % partsInATurn === 0) await nextTurn();
    if (!job.reply.hasRoom && !isOver) await new Promise<void>((wake) => waiting.push(wake));
  }

  async function* pace(source: AsyncIterable<unknown>): AsyncGenerator {
    const iterator = source[Symbol.asyncIterator]();
    try {
      for (;;) {
        await room();
        const { done, value } = await iterator.next();
        if (done) return value;
        yield value;
      }
    } finally {
      await iterator.return?.();
    }
  }

  function search(value: unknown, depth: number): unknown {
    if (typeof value !== "object" || value === null) return value;
    if (value instanceof ReadableStream) {
      return value.pipeThrough(new TransformStream({ transform: (part, out) => room().then(() => out.enqueue(part)) }));
    }
    if (Symbol.asyncIterator in value) {
      const source = value as AsyncIterable<unknown>;
      return "next" in value ? pace(source) : { [Symbol.asyncIterator]: () => pace(source) };
    }

    const isData =
      Array.isArray(value) || (Object.getPrototypeOf(value) === Object.prototype && !("$$typeof" in value));
    if (depth === 0 || !isData) return value;
    const changed = Object.entries(value)
      .map(([key, entry]) => [key, entry, search(entry, depth - 1)])
      .filter(([, was, is]) => !Object.is(was, is));
    if (changed.length === 0) return value;
    return Object.assign(
      Array.isArray(value) ? [] : {},
      value,
      Object.fromEntries(changed.map(([key, , is]) => [key, is])),
    );
  }

  return search(result, searchDepth);
}
