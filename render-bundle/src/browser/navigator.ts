// Runs in the browser: decides which page is on show.
import { startTransition } from "react";
import type { Navigator } from "../shared/contexts.ts";
import type { Page, Router } from "../shared/types.ts";
import { fetchPage, type FetchedPage } from "./fetch-page.ts";
import { address, PageCache } from "./page-cache.ts";
import { arrive } from "./viewport.ts";

export interface View {
  page: Page;
  onShown?: () => void;
}

/** One load of a page. A later trip makes an earlier one void. */
interface Trip {
  url: URL;
  /** What history, scroll and focus have yet to do. */
  move: "push" | "replace" | "pop" | undefined;
}

const never = new Promise<never>(() => {});

export class BrowserNavigator implements Navigator {
  readonly build: string;
  readonly firstView: View;
  readonly #prefetched = new PageCache<{ page?: FetchedPage }>(30_000);
  readonly #visited = new PageCache<Page>(300_000);
  readonly #scrollPositions = new PageCache<number>(Infinity);
  readonly #connected = Promise.withResolvers<(view: View) => void>();
  #shown = new URL(location.href);
  #trip: Trip = { url: this.#shown, move: undefined };
  #notFoundTrip: Trip | undefined;

  readonly router: Router = {
    push: (url) => this.#navigate(url, "push"),
    replace: (url) => this.#navigate(url, "replace"),
    refresh: () => this.#refresh(),
    prefetch: (url) => this.#prefetch(new URL(url, location.href)),
    back: () => history.back(),
    forward: () => history.forward(),
  };

  constructor(build: string, page: Page) {
    this.build = build;
    this.firstView = { page };
    this.#visited.set(this.#shown, page);
    // One shell serves several spellings of a path, and the not-found shell serves any.
    if (page.pathname !== location.pathname) void this.#show(this.#trip, page);

    addEventListener("popstate", () => {
      const url = new URL(location.href);
      if (this.#trip.move || address(url) !== address(this.#shown)) void this.#travel({ url, move: "pop" });
    });
  }

  connect(setView: (view: View) => void): void {
    this.#connected.resolve(setView);
  }

  /** After an action, what was loaded before it may be wrong. */
  forget(): void {
    this.#prefetched.clear();
    this.#visited.clear();
  }

  async showNotFound(): Promise<void> {
    const trip = this.#trip;
    // Several holes may ask, and a layout's hole asks again on the not-found page.
    if (trip === this.#notFoundTrip) return;
    this.#notFoundTrip = trip;
    await this.#show(trip, await this.#fetch(trip, "not-found"));
  }

  async #navigate(href: string, move: "push" | "replace"): Promise<void> {
    const url = new URL(href, location.href);
    if (url.protocol !== "http:" && url.protocol !== "https:") throw new Error(`Cannot navigate to ${href}.`);
    const samePage = address(url) === address(location);
    if (url.origin !== location.origin || (samePage && url.hash)) return loadDocument({ url, move });
    return this.#travel({ url, move: samePage ? "replace" : move });
  }

  async #refresh(): Promise<void> {
    this.forget();
    if (this.#trip.move) return this.#travel({ ...this.#trip });
    const trip = (this.#trip = { url: new URL(location.href), move: undefined });
    const page = await this.#fetch(trip);
    await this.#show(trip, page, page.url);
  }

  /** Shows what is at hand at once, and the server's answer when it comes. */
  async #travel(trip: Trip): Promise<void> {
    this.#trip = trip;
    this.#scrollPositions.set(this.#shown, scrollY);
    const loading = this.#fetch(trip);

    const prefetched = trip.move === "pop" ? undefined : this.#prefetched.get(trip.url)?.page;
    const fits = (page: FetchedPage) => prefetched !== undefined && page.shell === prefetched.shell;
    const holes = loading.then(
      (page) => (fits(page) ? page.holes : never),
      () => never,
    );
    const atHand = trip.move === "pop" ? this.#visited.get(trip.url) : prefetched && { ...prefetched, holes };
    if (atHand) void this.#show(trip, atHand);

    try {
      const page = await loading;
      if (!fits(page)) await this.#show(trip, page, page.url);
    } catch {
      // A file, an error page, another site: the browser knows how to show it.
      if (trip === this.#trip) loadDocument(trip);
    }
  }

  async #fetch(trip: Trip, part?: "not-found"): Promise<FetchedPage> {
    const page = await fetchPage(trip.url, part);
    if (page.build === this.build) return page;
    if (trip === this.#trip) loadDocument(trip);
    return never;
  }

  #prefetch(url: URL): void {
    if (url.origin !== location.origin || address(url) === address(location) || this.#prefetched.get(url)) return;
    const entry: { page?: FetchedPage } = {};
    this.#prefetched.set(url, entry);
    fetchPage(url, "static").then(
      (page) => void (entry.page = page.build === this.build && page.url === url ? page : undefined),
      // The visit itself will find out why.
      () => {},
    );
  }

  async #show(trip: Trip, page: Page, url = trip.url): Promise<void> {
    const setView = await this.#connected.promise;
    if (trip !== this.#trip) return;
    const onShown = (): void => {
      const left = this.#shown;
      this.#shown = url;
      this.#visited.set(url, page);
      if (trip === this.#trip) this.#enter(trip, url, left);
    };
    startTransition(() => setView({ page: { ...page, pathname: url.pathname }, onShown }));
  }

  #enter(trip: Trip, url: URL, left: URL): void {
    const { move } = trip;
    trip.move = undefined;
    if (move === "push") history.pushState(null, "", url);
    else if (move === "replace" || address(url) !== address(location)) history.replaceState(null, "", url);

    if (move === "pop") scrollTo({ top: this.#scrollPositions.get(url) ?? 0, behavior: "instant" });
    else if (move) arrive(url, url.pathname !== left.pathname);
  }
}

function loadDocument({ url, move }: Trip): void {
  if (move === "push") location.assign(url);
  else if (move === "replace") location.replace(url);
  else location.reload();
}
