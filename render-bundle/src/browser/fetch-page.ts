// Runs in the browser. A page's data is a line of JSON, the static tree's Flight, and then the holes' Flight.
import type { ReactNode } from "react";
import { dataType, dataUrl } from "../shared/data-url.ts";
import { assetBase, pathBase, withoutBase } from "../shared/path-base.ts";
import type { Page, PageHead } from "../shared/types.ts";
import { ByteReader } from "./byte-reader.ts";
import { takeEarlyData } from "./cached-document.ts";
import { FlightInput } from "./flight.ts";
import { maxHops } from "./router-state.ts";

export interface FetchedPage extends PageHead, Page {
  /** Where redirects led. */
  url: URL;
  /** Resolves at the last byte. */
  loaded: Promise<unknown>;
}

/** What a tab has. A shell that it has is not sent again. */
export interface Known {
  build: string;
  shell?: string;
  tree?: () => Page["tree"];
}

export class NoPage extends Error {}

/** A shell that serves a whole route has no path of its own. */
export function pathnameOf({ pathname, params }: Omit<PageHead, "build">, url: URL | Location): string {
  return params ? pathname : withoutBase(url.pathname);
}

/** A redirect keeps the hash, unless it has one of its own. */
export function withHashOf(from: URL, location: string): URL {
  const url = new URL(location, from);
  if (!location.includes("#")) url.hash = from.hash;
  return url;
}

/** Resolves as soon as the data begins. Gives nothing for a page of another build or site, and rejects for what is no page. */
export async function fetchPage(
  url: URL,
  known: Known,
  part?: "static" | "not-found",
  hops = 0,
): Promise<FetchedPage | undefined> {
  if (url.origin !== location.origin || hops > maxHops) return;
  const headers = { accept: dataType, "fermata-shell": known.shell ?? "none", ...(part && { "fermata-part": part }) };
  const response = await (takeEarlyData(dataUrl(url, part)) ??
    fetch(dataUrl(url, part), { headers, cache: "no-store" }));
  // Fermata leaves its redirects to the router. A real one comes from something in front of it.
  const finalUrl = response.redirected ? withHashOf(url, response.url.replace(/[?&]_fermata=[\w-]+$/, "")) : url;
  const redirect = response.headers.get("fermata-redirect");
  if (redirect) return fetchPage(withHashOf(finalUrl, redirect), known, part, hops + 1);
  if (!response.body || !response.headers.get("content-type")?.startsWith(dataType)) {
    void response.body?.cancel();
    const Failure = response.status < 500 ? NoPage : Error;
    throw new Failure(`${url.pathname} answered ${response.status}, with no page data.`);
  }
  return readPage(new ByteReader(response.body), finalUrl, known);
}

export async function readPage(reader: ByteReader, url: URL, known: Known): Promise<FetchedPage | undefined> {
  const line = await reader.jsonLine<PageHead & { treeLength?: number }>();
  if (!line) throw new Error("The page's data ended early.");
  const { treeLength, ...head } = line;
  if (head.build !== known.build || (head.base?.path ?? assetBase) !== pathBase) return void reader.cancel();
  const tree = new FlightInput<ReactNode>();
  const holes = new FlightInput<ReactNode[]>();

  async function pump(): Promise<void> {
    await reader.copy(tree.push, treeLength);
    await reader.copy(holes.push);
  }
  const loaded = pump().then(
    () => [tree, holes].forEach((input) => input.end()),
    (error: unknown) => [tree, holes].forEach((input) => input.fail(error)),
  );

  const content = { tree: treeLength === 0 ? known.tree!() : tree.value, holes: holes.value };
  return { ...head, pathname: pathnameOf(head, url), url, search: url.search, loaded, ...content };
}
