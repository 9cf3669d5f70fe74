// Runs in the browser. Remembers something for each of the latest pages, for a while.

const capacity = 30;

export class PageCache<T> {
  readonly #entries = new Map<string, { page: T; added: number }>();
  readonly #lifetimeMs: number;

  constructor(lifetimeMs: number) {
    this.#lifetimeMs = lifetimeMs;
  }

  get(url: URL): T | undefined {
    const entry = this.#entries.get(address(url));
    return entry && performance.now() - entry.added < this.#lifetimeMs ? entry.page : undefined;
  }

  set(url: URL, page: T): void {
    this.#entries.delete(address(url));
    this.#entries.set(address(url), { page, added: performance.now() });
    const [oldest = ""] = this.#entries.keys();
    if (this.#entries.size > capacity) this.#entries.delete(oldest);
  }

  clear(): void {
    this.#entries.clear();
  }
}

/** What tells one page from another: the URL less its hash. */
export function address(url: URL | Location): string {
  return url.origin + url.pathname + url.search;
}
