// Runs in the browser: tells router-state.ts what happens, and carries out what it decides.
import { startTransition } from "react";
import { failureEvent, queryEvent, type Navigator } from "../shared/contexts.ts";
import { withBase, withoutBase } from "../shared/path-base.ts";
import type { NavigateOptions, Page, Router } from "../shared/types.ts";
import { ByteReader } from "./byte-reader.ts";
import { hasLostScript } from "./client-modules.ts";
import { fetchPage, readPage, withHashOf, type FetchedPage, type Known } from "./fetch-page.ts";
import { onAppEntry, wasEnteredWith } from "./history-entries.ts";
import type { InlinePage } from "./inline-page.ts";
import { loadDocument, reloadWhole } from "./leaving.ts";
import { Prefetches } from "./prefetches.ts";
import { pending, release, type Waiter } from "./waiting.ts";
import { address, next, type RouterEvent, type RouterState, type Trip } from "./router-state.ts";
import { keepSameProps } from "./same-props.ts";
import { loadStyles } from "./styles.ts";
import { arrive, goToHash, noteEntry, notePosition, onEntryLeft, startViewport, writeEntry } from "./viewport.ts";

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

const longestRenderMs = 3000;
const never = new Promise<never>(() => {});
const here = (): URL => new URL(location.href);

export class BrowserNavigator implements Navigator {
  readonly build: string;
  readonly #first: InlinePage;
  readonly #prefetches = new Prefetches();
  #state: RouterState = { url: here(), trip: { url: here() }, isLoading: false, choices: 0, stale: false };
  #actions = 0;
  /** Counts refreshes and the answers of actions. A page that was asked for before the latest may be out of date. */
  changes = 0;
  /** Those who wait for the latest trip to be on show, and for the refresh that is to follow it. */
  readonly #waiting: Waiter[] = [];
  readonly #waitingForNext: Waiter[] = [];
  /** If React has begun to render it, it may yet come on show before a later one does. */
  #lastFetched?: Page;
  #leaving?: Promise<unknown>;
  leftAt = 0;
  query: Navigator["query"];
  blocker: Navigator["blocker"];
  readonly posters: Navigator["posters"] = new WeakMap();
  readonly unauthorized = reloadWhole;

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
    const { trip } = this.#state;
    this.#first = first;
    this.build = build;
    this.view = { page };
    startViewport(loaded);
    // One shell serves several spellings of a path, and the not-found shell serves any.
    if (page.pathname !== withoutBase(location.pathname)) void this.#show(trip, { ...page, url: here(), loaded });

    onEntryLeft(
      (left) => !this.blocker?.holdsTravel(left),
      (isSamePage) => {
        if (isSamePage && !this.#state.move) this.#takeQuery();
        const { url, move } = this.#state;
        if (move ?? address(url) !== address(location))
          return void this.#dispatch({ type: "go", url: here(), move: "pop" });
        arrive("pop", loaded, false);
        // The server has since rendered it for the query of another entry.
        const { search } = this.view.page;
        if (search !== location.search && !wasEnteredWith(search)) this.#refresh().catch(() => {});
      },
    );
    onAppEntry(() => {
      if (this.#state.move === "pop") return void this.#dispatch({ type: "go", url: here(), move: "pop" });
      noteEntry();
      notePosition();
      this.#takeQuery();
    });
    // React shows a failure only when no transition is pending, so whoever waits for that page would wait for ever.
    addEventListener(failureEvent, () => this.#endAllWaiting());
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
    return this.#state.isLoading || this.#actions > 0 ? undefined : this.#state;
  }

  during<T>(action: Promise<T>): Promise<T> {
    this.#actions++;
    return action.finally(() => this.#actions--);
  }

  async showRefresh(data: Uint8Array): Promise<boolean> {
    const nothingMore = new ReadableStream({ start: (out) => out.close() });
    const page = await readPage(new ByteReader(nothingMore, data), here(), this.known);
    if (!page || hasLostScript) return false;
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

  /** If its redirect needs a full load, the action stays pending until this document has gone. */
  async acted(choices: number, { redirect, notFound, page }: Outcome): Promise<void> {
    const to = redirect ? new URL(redirect, location.href) : undefined;
    const isWanted = choices === this.choices && !this.#state.move && page && address(page.url) === address(location);
    const before = this.#leaving;
    await this.#dispatch(
      { type: "acted", location: here(), choices, redirect: to, notFound },
      isWanted ? { ...page, url: here() } : undefined,
    );
    if (this.#leaving !== before) await this.#leaving;
  }

  async interrupted(redirect?: string): Promise<void> {
    return this.#dispatch({ type: "interrupted", redirect: redirect ? withHashOf(here(), redirect) : undefined });
  }

  async follow(href: string, move: "push" | "replace", { scroll }: NavigateOptions = {}): Promise<void> {
    const url = new URL(withBase(href), location.href);
    if (url.protocol !== "http:" && url.protocol !== "https:") throw new Error(`Cannot navigate to ${href}.`);
    if (url.href.includes("#") && address(url) === address(location)) return goToHash(url, move, scroll);

    const go = (): Promise<void> => this.#untilShown(this.#dispatch({ type: "go", url, move, scroll }));
    return this.blocker ? this.blocker.hold(go) : go();
  }

  /** The query has changed with no word to the server. */
  #takeQuery(): void {
    if (location.pathname !== this.#state.url.pathname) return;
    void this.#dispatch({ type: "query", location: here() });
    this.query = { visit: this.view.page.visit, search: location.search };
    dispatchEvent(new Event(queryEvent));
  }

  async #refresh(): Promise<void> {
    const { isLoading, trip } = this.#state;
    this.#prefetches.clear();
    this.changes++;
    const answered = this.#dispatch({ type: "refresh", location: here() });
    if (!isLoading) return this.#untilShown(answered);
    // An action's page comes on show only when no transition waits.
    if (!trip.afterAction) await new Promise<void>((resolve) => this.#waitingForNext.push(resolve));
  }

  /** Or until another trip has taken its place. */
  #untilShown(answered: Promise<void>): Promise<void> {
    return new Promise((resolve, reject) => {
      this.#waiting.push(resolve);
      answered.catch(reject);
    });
  }

  #endAllWaiting(): void {
    release(this.#waiting);
    release(this.#waitingForNext);
  }

  #tell(type: "settled" | "noPage", trip: Trip): void {
    this.#dispatch({ type, trip, location: here() }).catch(() => {});
  }

  /** Resolves when the trip that the event began, if any, has had its answer. */
  #dispatch(event: RouterEvent, page?: FetchedPage): Promise<void> {
    const before = this.#state;
    if (event.type === "go" || ("trip" in event && event.trip === before.trip)) release(this.#waiting);
    const [state, { enter, leave } = {}] = next(before, event);
    this.#state = state;

    if (leave) {
      this.leftAt = Date.now();
      this.#leaving = loadDocument(leave);
    }
    if (enter && enter !== "pop") writeEntry(enter, state.url);
    if (state.trip === before.trip) return Promise.resolve();

    const answered = this.#load(state.trip, page);
    for (const resolve of this.#waitingForNext.splice(0)) resolve(this.#untilShown(answered));
    return answered;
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
      // Only once that caller has been told.
      setTimeout(() => this.#tell("settled", trip));
      throw error;
    });
    if (!page) return this.#tell("noPage", trip);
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

    const old = this.view.page;
    const pathname = withoutBase(url.pathname);
    // Two pages of one shell have the same keys.
    const startsAnew = trip.reset || (!content.params && pathname !== old.pathname);
    const isRefresh = !trip.move && address(url) === address(trip.url) && pathname === old.pathname;
    const resets = (old.resets ?? 0) + (startsAnew ? 1 : 0);
    const view: View = {
      page: { ...content, pathname, search: url.search, resets, visit: isRefresh ? old.visit : trip },
      onShown: () => {
        if (this.view === view) return;
        this.view = view;
        const { move, url: left } = this.#state;
        const hasOtherPath = url.pathname !== left.pathname;
        // The app may have changed the query meanwhile.
        void this.#dispatch({ type: "shown", trip, url: isRefresh && !hasOtherPath ? left : url });
        if (move ?? hasOtherPath) arrive(trip.scroll === false ? undefined : (move ?? "replace"), loaded, hasOtherPath);
        void loaded.then(() => this.#tell("settled", trip));
      },
    };
    notePosition();
    // As for a failure that the app's own boundary catches.
    const giveUp = (): unknown => trip === this.#state.trip && (this.#endAllWaiting(), this.#tell("settled", trip));
    void loaded.then(() => setTimeout(giveUp, longestRenderMs));

    // React holds every transition back while an action runs, so a navigation must not be one. entry.tsx defers it instead.
    if (!trip.afterAction) return setView(view);
    // Each of them holds transitions back too, this one included.
    this.#endAllWaiting();
    startTransition(() => setView(view));
  }
}
