// Runs in the browser.

/** Reads a response whose parts follow one another. */
export class ByteReader {
  readonly #reader: ReadableStreamDefaultReader<Uint8Array>;
  #left: Uint8Array | undefined;

  /** @param start What has been read of it already. */
  constructor(body: ReadableStream<Uint8Array>, start?: Uint8Array) {
    this.#left = start;
    this.#reader = body.getReader();
  }

  /** Gives nothing if the response ends first. */
  async jsonLine<T>(): Promise<T | undefined> {
    const decoder = new TextDecoder();
    let line = "";
    for (let chunk = await this.#next(); chunk; chunk = await this.#next()) {
      const newline = chunk.indexOf(10);
      line += decoder.decode(newline < 0 ? chunk : chunk.subarray(0, newline), { stream: true });
      if (newline < 0) continue;
      this.#left = chunk.subarray(newline + 1);
      return JSON.parse(line) as T;
    }
    return undefined;
  }

  /** With no length, all the rest. */
  async copy(take: (bytes: Uint8Array) => void, length = Infinity): Promise<void> {
    while (length > 0) {
      const chunk = await this.#next();
      if (!chunk) return;
      take(chunk.subarray(0, length));
      if (chunk.length > length) this.#left = chunk.subarray(length);
      length -= chunk.length;
    }
  }

  cancel(): void {
    this.#reader.cancel().catch(() => {});
  }

  async #next(): Promise<Uint8Array | undefined> {
    const left = this.#left;
    this.#left = undefined;
    return left ?? (await this.#reader.read()).value;
  }
}
