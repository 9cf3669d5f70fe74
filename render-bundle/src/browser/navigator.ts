// Runs in the browser: tells router-state.ts what happens, and carries out what it decides.
import { startTransition } from "react";
import { failureEvent, type Navigator } from "../shared/contexts.ts";
import { withBase, withoutBase } from "../shared/path-base.ts";
import type { NavigateOptions, Page, Router } from "../shared/types.ts";
import { ByteReader } from "./byte-reader.ts";
import { hasLostScript } from "./client-modules.ts";
import { fetchPage, readPage, withHashOf, type FetchedPage, type Known } from "./fetch-page.ts";
import type { InlinePage } from "./inline-page.ts";
import { Prefetches } from "./prefetches.ts";
import { address, next, type RouterEvent, type RouterState, type Trip } from "./router-state.ts";
import { keepSameProps } from "./same-props.ts";
import { loadStyles } from "./styles.ts";
import { arrive, notePosition, onEntryLeft, startViewport, writeEntry } from "./viewport.ts";

export interface View {
  page: Page;
  onShown?: () => void;
}

/** What an action has led to. It may have brought the page along. */
interface Outcome {
  redirect?: string;
  notFound?: boolean;
  page?: FetchedPage;
}

// Fermata.AspNetCore/Pages/PageRequest.cs reads it.
const wholeCookie = "fermata-whole=1";
const longestRenderMs = 3000;
const never = new Promise<never>(() => {});
const here = (): URL => new URL(location.href);

export class BrowserNavigator implements Navigator {
  readonly build: string;
  readonly #first: InlinePage;
  readonly #prefetches = new Prefetches();
  #state: RouterState = { url: here(), trip: { url: here() }, choices: 0, stale: false };
  #isReloading = false;
  #actions = 0;
  /** Counts refreshes and the answers of actions. A page that was asked for before the latest may be out of date. */
  changes = 0;
  /** Those who wait for the latest trip to be on show. */
  #waiting: (() => void)[] = [];
  /** If React has begun to render it, it may yet come on show before a later one does. */
  #lastFetched?: Page;
  /** The view that React has committed. */
  view: View;
  /** Resolves `#setView`, once React has hydrated. */
  connect!: (setView: (view: View) => void) => void;
  readonly #setView = new Promise<(view: View) => void>((resolve) => (this.connect = resolve));

  readonly router: Router = {
    push: (url, options) => pending(this.follow(url, "push", options)),
    replace: (url, options) => pending(this.follow(url, "replace", options)),
    refresh: () => pending(this.#refresh()),
    prefetch: (url) => this.#prefetches.start(new URL(withBase(url), location.href), this.build),
    back: () => history.back(),
    forward: () => history.forward(),
  };

  constructor(first: InlinePage) {
    const { build, page, loaded } = first;
    this.#first = first;
    this.build = build;
    this.view = { page };
    startViewport(loaded);
    // One shell serves several spellings of a path, and the not-found shell serves any.
    if (page.pathname !== withoutBase(location.pathname))
      void this.#show(this.#state.trip, { ...page, url: here(), loaded });

    onEntryLeft(() => {
      const { url, move } = this.#state;
      if (move ?? address(url) !== address(location)) void this.#dispatch({ type: "go", url: here(), move: "pop" });
      else arrive("pop", loaded, false);
    });
    // React shows a failure only when no transition is pending, so whoever waits for that page would wait for ever.
    addEventListener(failureEvent, () => this.#endWaiting());
    // The browser has kept this document while the visitor was elsewhere, perhaps signing out.
    addEventListener("pageshow", ({ persisted }) => persisted && this.router.refresh().catch(() => location.reload()));
  }

  get choices(): number {
    return this.#state.choices;
  }

  get known(): Known {
    const { shell, tree } = this.view.page;
    // React would leave a boundary alone that it has yet to hydrate, and then hydrate its old HTML with the new holes.
    return { build: this.build, shell, tree: tree === this.#first.page.tree ? this.#first.copyOfTree : () => tree };
  }

  get rest(): object | undefined {
    return this.#state.move || this.#actions > 0 ? undefined : this.#state;
  }

  during<T>(action: Promise<T>): Promise<T> {
    this.#actions++;
    return action.finally(() => this.#actions--);
  }

  async showRefresh(data: Uint8Array): Promise<boolean> {
    const page = await readPage(
      new ByteReader(new ReadableStream({ start: (out) => out.close() }), data),
      here(),
      this.known,
    );
    if (hasLostScript) return false;
    this.#prefetches.clear();
    await this.#dispatch({ type: "refresh", location: here() }, page);
    return true;
  }

  /** An action has been answered, which was sent at that count of changes. Gives whether there has been no other since. */
  answered(changes: number): () => boolean {
    this.#prefetches.clear();
    this.changes++;
    return () => this.changes === changes + 1;
  }

  acted(choices: number, { redirect, notFound, page }: Outcome): Promise<void> {
    const to = redirect ? new URL(redirect, location.href) : undefined;
    const isWanted = choices === this.choices && !this.#state.move && page && address(page.url) === address(location);
    return this.#dispatch(
      { type: "acted", location: here(), choices, redirect: to, notFound },
      isWanted ? { ...page, url: here() } : undefined,
    );
  }

  async interrupted(redirect?: string): Promise<void> {
    return this.#dispatch({ type: "interrupted", redirect: redirect ? withHashOf(here(), redirect) : undefined });
  }

  /** Loads the page anew and in one piece, so that the server can still answer as it would for a controller. */
  async unauthorized(): Promise<void> {
    if (this.#isReloading) return;
    // The server removes the cookie. If it is still there, or cannot be set, each load would only ask for another.
    const wasSet = document.cookie.includes(wholeCookie);
    document.cookie = `${wholeCookie}; path=/; max-age=10`;
    if (wasSet || !document.cookie.includes(wholeCookie)) throw new Error("The page cannot be asked for in one piece.");
    this.#isReloading = true;
    location.reload();
  }

  async follow(href: string, move: "push" | "replace", { scroll }: NavigateOptions = {}): Promise<void> {
    const url = new URL(withBase(href), location.href);
    if (url.protocol !== "http:" && url.protocol !== "https:") throw new Error(`Cannot navigate to ${href}.`);
    if (!url.href.includes("#") || address(url) !== address(location))
      return this.#untilShown({ type: "go", url, move, scroll });
    // A place on this page. The browser's own way there also sets :target.
    if (scroll === false) writeEntry(move, url);
    else loadDocument({ url, move });
  }

  #refresh(): Promise<void> {
    this.#prefetches.clear();
    this.changes++;
    return this.#untilShown({ type: "refresh", location: here() });
  }

  async #untilShown(event: RouterEvent): Promise<void> {
    const answered = this.#dispatch(event);
    await Promise.all([answered, new Promise<void>((resolve) => this.#waiting.push(resolve))]);
  }

  #endWaiting(): void {
    for (const resolve of this.#waiting.splice(0)) resolve();
  }

  /** Resolves when the trip that the event began, if any, has had its answer. */
  #dispatch(event: RouterEvent, page?: FetchedPage): Promise<void> {
    const before = this.#state;
    if (event.type === "go" || ("trip" in event && event.trip === before.trip)) this.#endWaiting();
    const [state, { enter, leave } = {}] = next(before, event);
    this.#state = state;
    if (leave) loadDocument(leave);
    if (enter && enter !== "pop") writeEntry(enter, state.url);
    return state.trip === before.trip ? Promise.resolve() : this.#load(state.trip, page);
  }

  /** Shows the prefetched static part at once, if there is one, and the server's answer when it comes. */
  async #load(trip: Trip, carried?: FetchedPage): Promise<void> {
    // A page that React has not committed yet is taken back.
    void this.#setView.then((setView) => setView(this.view));
    const ahead = trip.move && !hasLostScript ? this.#prefetches.find(trip.url, this.view.page.variant) : undefined;
    const loading = this.#fetch(trip, ahead ? { ...ahead, tree: () => ahead.tree } : this.known, carried);
    const fits = (page?: FetchedPage): page is FetchedPage =>
      !!ahead && page?.shell === ahead.shell && address(page!.url) === address(trip.url);
    if (ahead) {
      const answer = loading.then(
        (page) => (fits(page) ? page : never),
        () => never,
      );
      const holes = answer.then((page) => page.holes);
      // It fails for a page that has none, and then nothing asks for it.
      holes.catch(() => {});
      void this.#show(trip, { ...ahead, url: trip.url, holes, loaded: answer.then(({ loaded }) => loaded) });
    }

    const page = await loading.catch((error: unknown) => {
      // A refresh that fails leaves the page as it is, and its caller decides. Anything else the browser knows how to show.
      if (trip.move || trip !== this.#state.trip) return;
      this.#endWaiting();
      throw error;
    });
    if (!page) return void this.#dispatch({ type: "noPage", trip, location: here() }).catch(() => {});
    if (!fits(page)) await this.#show(trip, page);
  }

  /** Gives nothing where the browser is to load the document, as for a second try at a script. */
  async #fetch(trip: Trip, known: Known, carried?: FetchedPage): Promise<FetchedPage | undefined> {
    if (hasLostScript && !trip.afterAction) return;
    const page = carried ?? (await fetchPage(trip.url, known, trip.notFound ? "not-found" : undefined));
    if (!page) return;
    for (const earlier of [this.#lastFetched, this.view.page]) {
      if (earlier?.pathname === page.pathname) keepSameProps([earlier.tree, earlier.holes], [page.tree, page.holes]);
    }
    this.#lastFetched = page;
    await loadStyles(page.styles);
    return page;
  }

  async #show(trip: Trip, { url, loaded, ...content }: Page & Pick<FetchedPage, "url" | "loaded">): Promise<void> {
    const setView = await this.#setView;
    if (trip !== this.#state.trip) return;
    const pathname = withoutBase(url.pathname);
    // Two pages of one shell have the same keys.
    const startsAnew = trip.reset || (!content.params && pathname !== this.view.page.pathname);
    const view: View = {
      page: {
        ...content,
        pathname,
        search: url.search,
        resets: (this.view.page.resets ?? 0) + (startsAnew ? 1 : 0),
      },
      onShown: () => {
        if (this.view === view) return;
        this.view = view;
        const { move, url: left } = this.#state;
        void this.#dispatch({ type: "shown", trip, url });
        if (move ?? url.pathname !== left.pathname)
          arrive(trip.scroll === false ? undefined : (move ?? "replace"), loaded, url.pathname !== left.pathname);
      },
    };
    notePosition();
    // The same, for a failure that the app's own boundary catches.
    void loaded.then(() => setTimeout(() => trip === this.#state.trip && this.#endWaiting(), longestRenderMs));
    // React holds every transition back while an action runs, so a navigation must not be one. entry.tsx defers it instead.
    if (!trip.afterAction) return setView(view);
    // Each of them holds transitions back too, this one included.
    this.#endWaiting();
    startTransition(() => setView(view));
  }
}

/** Keeps the caller's transition pending, whether or not it awaits the trip. */
function pending(trip: Promise<void>): Promise<void> {
  startTransition(() => trip.catch(() => {}));
  return trip;
}

function loadDocument({ url, move }: Trip): void {
  if (move === "push") location.assign(url);
  else if (move === "replace") location.replace(url);
  else location.reload();
}
