// Runs in SSR.
import { createFromNodeStream, getClientEntryUrl } from "@vitejs/plugin-rsc/ssr.node";
import type { ReactNode } from "react";
import type { FlightFeed } from "../shared/flight-feed.ts";
import type { Page } from "../shared/types.ts";

export function decode<T>(flight: FlightFeed): PromiseLike<T> {
  return createFromNodeStream<T>(flight.asReadable());
}

/** Decodes on first use, inside the render: only there do stylesheets and preloads reach the document's head. */
export function lazyPage(pathname: string, tree: FlightFeed, holes: () => PromiseLike<ReactNode[]>): Page {
  let decodedTree: Page["tree"] | undefined;
  let decodedHoles: Page["holes"] | undefined;
  return {
    pathname,
    get tree() {
      return (decodedTree ??= decode<ReactNode>(tree));
    },
    get holes() {
      return (decodedHoles ??= holes());
    },
  };
}

export function documentOptions() {
  return {
    bootstrapModules: [getClientEntryUrl()],
    // Keeps finished boundaries in place, where crawlers see them. Infinity would not survive JSON.
    progressiveChunkSize: Number.MAX_SAFE_INTEGER,
  };
}
