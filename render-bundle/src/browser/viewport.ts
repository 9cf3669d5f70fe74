// Runs in the browser: does for a change of page what the browser does for a load, also where the content is in a hole.
import type { HistoryEntry } from "../shared/types.ts";
import { currentEntry, enterPage, lastEntry } from "./history-entries.ts";
import { address, type Move } from "./router-state.ts";

const storageKey = "fermata-scroll";
const rememberedEntries = 100;

// After a page's last byte, React may still have to load a script or wait for a frame to show a hole.
const settlingMs = 3000;

/** The scroll position of each history entry. They outlive the document, for a reload and for Back from another site. */
let positions: Record<string, number> = {};
/** The entry whose page is on show. There is none from Back until its page has come. */
let entry: string | undefined;
/** While this is under way, the position is not yet one to remember. */
let scrolling: AbortController | undefined;
let announcing: AbortController | undefined;
let announcer: HTMLElement | undefined;
let isMarking = false;

export function startViewport(loaded: Promise<unknown>): void {
  withStorage(() => (positions = JSON.parse(sessionStorage.getItem(storageKey) ?? "{}") as typeof positions));
  addEventListener("scroll", notePosition);
  addEventListener("pageshow", () => (history.scrollRestoration = "manual"));
  addEventListener("pagehide", () => {
    notePosition();
    // On a load the browser can restore it sooner than we can, if the content is in the shell.
    history.scrollRestoration = "auto";
    const latest = Object.fromEntries(Object.entries(positions).slice(-rememberedEntries));
    withStorage(() => sessionStorage.setItem(storageKey, JSON.stringify(latest)));
  });
  noteEntry();
  // If it has moved, short of the end, either the browser has found the place or the visitor has chosen one.
  const goal = scrollY === 0 || scrollY >= scrollLimit() - 1 ? goalOf("pop") : undefined;
  if (goal) pursue(goal, loaded);
}

export function notePosition(): void {
  if (entry && !(scrolling && !scrolling.signal.aborted)) positions[entry] = scrollY;
}

export function writeEntry(move: "push" | "replace" | "correct", url: URL): void {
  if (move === "correct" && address(url) === address(location)) return;
  history.scrollRestoration = "manual";
  enterPage(move === "push" && url.href !== location.href ? "pushState" : "replaceState", url);
  noteEntry();
}

export function noteEntry(): void {
  [entry] = currentEntry();
}

/** Calls back when the address bar has moved to another entry, and says whether that shares the page of the one before. */
export function onEntryLeft(mayLeave: (entry: HistoryEntry) => boolean, listener: (isSamePage: boolean) => void): void {
  addEventListener("popstate", () => {
    if (isMarking || !mayLeave(lastEntry)) return;
    const [, , left] = lastEntry;
    const [name, , page] = currentEntry();
    if (name === entry) return;
    scrolling?.abort();
    entry = undefined;
    listener(page === left);
  });
}

/** With no move, scroll and focus stay where they are. */
export function arrive(move: Move | undefined, loaded: Promise<unknown>, pathChanged: boolean): void {
  scrolling?.abort();
  noteEntry();
  if (pathChanged) announceTitle(loaded);
  if (!move) return notePosition();

  // When only the query changes, the visitor may still be typing it. React has already focused a field with autoFocus.
  if (pathChanged && !document.activeElement?.matches("input, textarea, select")) focus(document.body);
  const goal = goalOf(move);
  if (pathChanged || !goal) scrollTo({ top: 0, left: 0, behavior: "instant" });
  if (goal) pursue(goal, loaded);
}

/** A position, or the name of an element. */
function goalOf(move: Move): number | string {
  return (move === "pop" ? positions[entry ?? ""] : undefined) ?? location.hash.slice(1);
}

/** Keeps to the goal while holes arrive, until the visitor takes over. */
function pursue(goal: number | string, loaded: Promise<unknown>): void {
  // The browser's own corrections could not be told from the visitor's scrolling.
  const noAnchoring = new CSSStyleSheet();
  noAnchoring.replaceSync("html,body{overflow-anchor:none}");
  document.adoptedStyleSheets.push(noAnchoring);
  let left = scrollY;
  let found: HTMLElement | undefined;
  const hasMoved = (): boolean => Math.abs(scrollY - Math.min(left, scrollLimit())) > 2;

  const control = watch(loaded, (watching) => {
    if (hasMoved()) return watching.abort();
    const target = typeof goal === "number" ? void scrollTo({ top: goal, behavior: "instant" }) : elementAt(goal);
    if (target && !found) markTarget((found = target));
    target?.scrollIntoView({ behavior: "instant" });
    left = scrollY;
  });
  const { signal } = (scrolling = control);
  addEventListener("scroll", () => hasMoved() && (control.abort(), notePosition()), { signal });
  for (const input of ["wheel", "pointerdown", "keydown"]) addEventListener(input, () => control.abort(), { signal });
  signal.addEventListener("abort", () => {
    document.adoptedStyleSheets = document.adoptedStyleSheets.filter((sheet) => sheet !== noAnchoring);
  });
}

/** Goes to a place on this page. Only the browser's own way there sets :target. */
export function goToHash(url: URL, move: "push" | "replace", scroll = true): void {
  const isPush = move === "push" && url.href !== location.href;
  if (!scroll) history[isPush ? "pushState" : "replaceState"](null, "", url);
  else if (isPush) location.assign(url);
  else jumpWithinEntry(url.href);
}

/** The browser wipes the entry's state on the way, and fires popstate. */
function jumpWithinEntry(href: string): void {
  const { state } = history;
  isMarking = true;
  location.replace(href);
  isMarking = false;
  history.replaceState(state, "");
}

function markTarget(target: HTMLElement): void {
  if (location.hash && !target.matches(":target")) jumpWithinEntry(location.href);
  focus(target);
}

function announceTitle(loaded: Promise<unknown>): void {
  if (!announcer?.isConnected) {
    announcer = document.body.appendChild(document.createElement("div"));
    announcer.setAttribute("aria-live", "assertive");
    announcer.style.cssText = "position:fixed;top:0;width:1px;height:1px;overflow:hidden;clip-path:inset(50%)";
  }
  const region = announcer;
  announcing?.abort();
  announcing = watch(loaded, () => {
    if (document.title && region.textContent !== document.title) region.textContent = document.title;
  });
}

/** Looks now, and after every change of the document until the page is complete. */
function watch(loaded: Promise<unknown>, look: (control: AbortController) => void): AbortController {
  const control = new AbortController();
  const changes = new MutationObserver(() => look(control));
  changes.observe(document, { childList: true, subtree: true });
  control.signal.addEventListener("abort", () => changes.disconnect());
  void loaded.then(() => setTimeout(() => control.abort(), settlingMs));
  look(control);
  return control;
}

function scrollLimit(): number {
  const { scrollHeight, clientHeight } = document.scrollingElement ?? document.documentElement;
  return scrollHeight - clientHeight;
}

/** Only one that is on show: a hole's content lies hidden until React moves it into place. */
function elementAt(hash: string): HTMLElement | undefined {
  let name = hash;
  try {
    name = decodeURIComponent(hash);
  } catch {
    // Not percent-encoded after all.
  }
  const element = document.getElementById(name) ?? document.getElementsByName(name)[0];
  return element?.getClientRects().length ? element : undefined;
}

function focus(element: HTMLElement): void {
  const focusable = element.tabIndex >= 0 || element.hasAttribute("tabindex");
  if (!focusable) element.tabIndex = -1;
  // Firefox would go on drawing a ring around it, even around the body.
  element.focus({ preventScroll: true, ...(!focusable && { focusVisible: false }) });
  if (!focusable) element.removeAttribute("tabindex");
}

function withStorage(use: () => void): void {
  try {
    use();
  } catch {
    // Storage is turned off, or full.
  }
}
