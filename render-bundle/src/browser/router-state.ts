// Runs in the browser. All that the router knows, and the one place where it changes.
// The rule: a tab ends up with the URL, the page and the history that full page loads would have given it.

export type Move = "push" | "replace" | "pop";

/** One load of a page. Only the latest counts. */
export interface Trip {
  readonly url: URL;
  /** What history has to do. A refresh has none. */
  readonly move?: Move;
  readonly scroll?: boolean;
  readonly notFound?: boolean;
  /** It shows an action's outcome, so React shows the two together. */
  readonly afterAction?: boolean;
  /** The page starts anew even if it is the same one, as after a form's redirect. */
  readonly reset?: boolean;
  /** How many holes in a row have redirected. */
  readonly hops?: number;
}

export interface RouterState {
  /** Of the page on show. */
  readonly url: URL;
  readonly trip: Trip;
  /** What is left of the trip's move: nothing, once its page is on show or it is given up. */
  readonly move?: Move;
  /** Until all of the trip's page has come and is on show, or it is given up. */
  readonly isLoading: boolean;
  /** A refresh is to follow the trip. Refreshes that restarted it could keep it from ever arriving. */
  readonly owesRefresh?: boolean;
  /** Counts the visitor's own navigations. An action that began before the latest has no say in where they are. */
  readonly choices: number;
  /** Whether the page on show may be out of date, with its refresh not yet on show. */
  readonly stale: boolean;
}

export type RouterEvent =
  | { type: "go"; url: URL; move: Move; scroll?: boolean }
  | { type: "query"; location: URL }
  | { type: "refresh"; location: URL }
  | { type: "acted"; location: URL; choices: number; redirect?: URL; notFound?: boolean }
  | { type: "interrupted"; redirect?: URL }
  | { type: "shown"; trip: Trip; url: URL }
  | { type: "settled"; trip: Trip; location: URL }
  | { type: "noPage"; trip: Trip; location: URL };

/** Besides these, a change of `trip` means that it is to be loaded. */
export interface Effects {
  /** Write the URL into history, and scroll and focus as this move would. */
  enter?: Move | "correct";
  /** Have the browser load the URL itself. */
  leave?: Trip;
}

export const maxHops = 20;

/** What tells one page from another: the URL less its hash. */
export function address(url: URL | Location): string {
  return url.origin + url.pathname + url.search;
}

export function next(state: RouterState, event: RouterEvent): [RouterState, Effects?] {
  if ("trip" in event && event.trip !== state.trip) return [state];

  switch (event.type) {
    case "go": {
      const { url, move, scroll } = event;
      // After Back, the page on show is no longer that of the address bar.
      const stale = state.stale || move === "pop";
      return [begin({ ...state, choices: state.choices + 1, stale }, { url, move, scroll })];
    }
    case "query":
      return [{ ...state, url: event.location }];
    case "refresh":
      return [state.isLoading ? owe(state) : refresh(state, event.location)];
    case "acted": {
      const { location, redirect, notFound } = event;
      if (event.choices !== state.choices || !(redirect ?? notFound)) {
        return [state.move ? owe(state) : refresh(state, location, true)];
      }

      const outcome = { afterAction: true, reset: true };
      const trip: Trip = redirect
        ? { url: redirect, move: "push", ...outcome }
        : { url: location, notFound, ...outcome };
      return [begin({ ...state, stale: true }, trip)];
    }
    case "interrupted": {
      const { redirect } = event;
      const hops = (state.trip.hops ?? 0) + 1;
      if (hops > maxHops) throw new Error("Too many redirects.");
      // The visitor is leaving anyway. Or several holes ask, and a layout's asks again on the not-found page.
      if (state.move ?? (state.trip.notFound && !redirect)) return [state];
      return [begin(state, redirect ? { url: redirect, move: "replace", hops } : { url: state.url, notFound: true })];
    }
    case "shown":
      return [
        { ...state, url: event.url, move: undefined, stale: !!state.owesRefresh },
        { enter: state.move ?? "correct" },
      ];
    case "settled":
      if (state.move) return [state];
      return [state.owesRefresh ? refresh(state, event.location) : { ...state, isLoading: false }];
    case "noPage": {
      // If it is a download, the document stays, and so does whatever it was owed.
      const stays = { ...state, move: undefined, isLoading: false };
      const isOwed = state.stale && state.move && state.move !== "pop";
      return [isOwed ? refresh(stays, event.location) : stays, { leave: { url: event.trip.url, move: state.move } }];
    }
  }
}

function begin(state: RouterState, trip: Trip): RouterState {
  return { ...state, trip, move: trip.move, isLoading: true, owesRefresh: false };
}

/** A page that is on its way may be from before the change too. */
function owe(state: RouterState): RouterState {
  return { ...state, stale: true, owesRefresh: true };
}

function refresh(state: RouterState, url: URL, afterAction?: boolean): RouterState {
  return begin({ ...state, stale: true }, { url, afterAction });
}
