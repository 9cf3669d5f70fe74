// Runs in SSR and the browser.
import { createContext } from "react";
import type { HistoryEntry, NavigateOptions, Page, Router } from "./types.ts";

export interface Navigator {
  router: Router;
  /** For a link. Unlike the router's own methods, it holds no transition up. */
  follow(url: string, move: "push" | "replace", options?: NavigateOptions): Promise<void>;
  /** A hole has called redirect(), or with no location notFound(). */
  interrupted(location?: string): Promise<void>;
  /** A guard has refused a call, too late for the response to lead to the sign-in. */
  unauthorized(): Promise<void>;
  /** Nothing while a navigation or an action is under way. Else an object that stays the same until the next. */
  readonly rest?: object;
  readonly known: { build: string; shell?: string };
  /** Takes the data of the page on show, whole. False if only a new document could show it. */
  showRefresh(data: Uint8Array): Promise<boolean>;
  /** What the app has last made of the query through `history`, and during which visit to a page. */
  readonly query?: { visit: unknown; search: string };
  /** When the router last had the browser load a document. */
  readonly leftAt: number;
  /** Set by `useBlocker`, while there is unsaved input. */
  blocker?: {
    /** Gets each navigation, and may run it later or never. */
    hold(go: () => Promise<void>): Promise<void>;
    /** Asked after Back and Forward, with the entry that was left. If true, the router takes no notice. */
    holdsTravel(left: HistoryEntry): boolean;
  };
  /** Set by `useSubmit`: what posts a form in the place of `fetch`. */
  readonly posters: WeakMap<object, (url: string, request: RequestInit) => Promise<Response>>;
}

/** Dispatched on the window, as soon as a render has failed. */
export const failureEvent = "fermata:failure";

/** Dispatched on the window, when the navigator's `query` has changed. */
export const queryEvent = "fermata:query";

function browserOnly(): never {
  throw new Error("The router works only in the browser: call it from an event handler or an effect.");
}

export const NavigatorContext = createContext<Navigator>({
  router: {
    push: browserOnly,
    replace: browserOnly,
    refresh: browserOnly,
    prefetch: browserOnly,
    back: browserOnly,
    forward: browserOnly,
  },
  follow: browserOnly,
  interrupted: browserOnly,
  unauthorized: browserOnly,
  known: { build: "" },
  showRefresh: browserOnly,
  leftAt: 0,
  posters: new WeakMap(),
});

// It serves fragments, which belong to no page.
const never = new Promise<never>(() => {});
export const noPage: Page = { pathname: "/", params: {}, search: "", styles: [], tree: never, holes: never };
export const PageContext = createContext(noPage);
