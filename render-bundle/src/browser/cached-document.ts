// Runs in the browser. Fermata.AspNetCore/Pages/CdnSender.cs sends a document that is its shell alone, and may be old.

interface CachedDocument {
  url?: string;
  /** The page's data, which the head has asked for. */
  data: Promise<Response>;
  /** Loads the page past any cache. */
  fresh(): Promise<never>;
}

export const cachedDocument = Reflect.get(window, "__fermataCached") as CachedDocument | undefined;

/** It can be read only once. */
export function takeEarlyData(url: string): Promise<Response> | undefined {
  if (!cachedDocument) return undefined;
  const isForUrl = cachedDocument.url === url;
  cachedDocument.url = undefined;
  return isForUrl ? cachedDocument.data : undefined;
}

export function forgetFreshMark(): void {
  const url = location.href.replace(/[?&]_fermata=fresh(?=#|$)/, "");
  // A cache that ignores the query has sent the same document again. The mark then ends the loop.
  if (url !== location.href && !cachedDocument) history.replaceState(history.state, "", url);
}
