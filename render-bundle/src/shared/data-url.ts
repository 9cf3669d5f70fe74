// Runs in the browser.

export const dataType = "text/x-component";

/** A cache may go by the URL alone, and a proxy may drop headers. Fermata.AspNetCore/Http/RouterRequests.cs reads it. */
export function dataUrl({ origin, pathname, search }: URL, part = "data"): string {
  return `${origin}${pathname}${search}${search ? "&" : "?"}_fermata=${part}`;
}
