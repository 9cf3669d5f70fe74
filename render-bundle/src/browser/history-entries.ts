// Runs in the browser: marks each history entry, also those that the app makes itself.
import type { HistoryEntry } from "../shared/types.ts";

type Method = "pushState" | "replaceState";

/** The one that the address bar was last seen at. */
export let lastEntry: HistoryEntry = ["", -1, pageName(location)];
let isOwnWrite = false;

function newName(): string {
  return `${Math.random()}`;
}

function pageName({ search }: { search: string }): string {
  return `${newName()} ${search}`;
}

/** Whether the server was first asked for this entry's page with that query. */
export function wasEnteredWith(search: unknown): boolean {
  return lastEntry[2].split(" ")[1] === search;
}

/** Marks the entry in the address bar, if it has no mark yet. A jump to a hash makes such a one. */
export function currentEntry(): HistoryEntry {
  const mark: unknown = history.state?.fermata;
  if (Array.isArray(mark)) lastEntry = mark as HistoryEntry;
  else if (!history.state || history.state.constructor === Object) {
    write("replaceState", [newName(), lastEntry[1] + 1, lastEntry[2]], history.state);
  }
  return lastEntry;
}

/** For a page that has come from the server. */
export function enterPage(method: Method, url: URL): void {
  write(method, [newName(), lastEntry[1] + Number(method === "pushState"), pageName(url)], null, url);
}

/** An entry of the app's own shares the page of the one before it. */
export function onAppEntry(listener: () => void): void {
  for (const method of ["pushState", "replaceState"] as const) {
    const original = history[method];
    history[method] = (state: unknown, title, url) => {
      if (isOwnWrite) return original.call(history, state, title, url);

      const fermata = method === "pushState" ? [newName(), lastEntry[1] + 1, lastEntry[2]] : lastEntry;
      const canBeMarked = !state || Object.getPrototypeOf(state) === Object.prototype;
      original.call(history, canBeMarked ? { ...(state as object), fermata } : state, title, url);
      lastEntry = fermata as HistoryEntry;
      listener();
    };
  }
}

function write(method: Method, fermata: HistoryEntry, state: object | null, url?: URL): void {
  isOwnWrite = true;
  try {
    history[method]({ ...state, fermata }, "", url);
    lastEntry = fermata;
  } finally {
    isOwnWrite = false;
  }
}
