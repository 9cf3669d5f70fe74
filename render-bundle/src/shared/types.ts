// Runs everywhere.
import type { ReactNode } from "react";

/** A route's parameters. A catch-all's is a list. */
export type Params = Record<string, string | string[]>;

/** What one URL shows: the static tree, and the content of each slot in it. */
export interface Page extends Omit<PageHead, "build"> {
  /** The query. A shell has none, and waits for it. */
  readonly search: string | PromiseLike<string>;
  tree: PromiseLike<ReactNode>;
  holes: PromiseLike<ReactNode[]>;
  /** When it changes, the page's client state starts anew. */
  resets?: number;
  /** The same for a page and its refreshes. */
  visit?: unknown;
  /** On the server: takes the callbacks of useServerInsertedHTML. */
  insert?: (callback: () => ReactNode) => void;
}

/** The router's mark on an entry: its name, its place in history, and a name that entries share if they show one page. */
export type HistoryEntry = [name: string, place: number, page: string];

export interface NavigateOptions {
  /** False leaves scroll and focus where they are. Default: true. */
  scroll?: boolean;
}

export interface Router {
  /** Goes to `url`, adding a history entry. Resolves when the page is on show. A transition that calls it is pending until then. */
  push(url: string, options?: NavigateOptions): Promise<void>;
  replace(url: string, options?: NavigateOptions): Promise<void>;
  /** Loads the current page again, keeping client state. */
  refresh(): Promise<void>;
  /** Loads the static part of a page ahead of a visit. Runs no holes. */
  prefetch(url: string): void;
  back(): void;
  forward(): void;
}

/** The props of an app's error.tsx. */
export interface ErrorProps {
  /** Finds the entry in the server's log. Absent when the error arose in the browser. */
  digest?: string;
  /** True when it stands in for one hole, false when for the page. */
  hole: boolean;
}

/** A request's path base. */
export interface Base {
  path: string;
  /** Some page's own path starts the same way, so a URL that does may still lack the base. */
  isAlsoRoute?: boolean;
}

/** Opens both a document and a page's data. */
export interface PageHead {
  build: string;
  pathname: string;
  /** Absent from a shell that serves a whole route. They then come as the last of the holes. */
  params?: Params;
  /** The URLs of its stylesheets, in order. */
  styles: string[];
  /** The marks of the actions that it imports, with spaces. */
  actions?: string;
  /** Absent if it is the setting's, and the usual kind. */
  base?: Base;
  /** Differs between the pages of two variants. */
  variant?: string;
  /** Absent when the page is rendered per request. */
  shell?: string;
}

/** Flight bytes inside a script: text as it is, anything else in base64. */
export type InlineBytes = string | { base64: string };

/** What a document's inline scripts push to `self.__fermata`. */
export type InlineMessage = ["head", PageHead, formState?: InlineBytes] | ["tree" | "holes", InlineBytes] | ["end"];
