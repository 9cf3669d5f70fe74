// Runs in the browser: has the browser load a document itself.
import { cachedDocument } from "./cached-document.ts";
import type { Trip } from "./router-state.ts";

// Fermata.AspNetCore/Pages/Downloads.cs removes it when the answer is no document.
const cookie = "fermata-leaving=1";

// Fermata.AspNetCore/Pages/PageRequest.cs reads it.
const wholeCookie = "fermata-whole=1";

let isReloading = false;

/** Resolves only if this document stays after all: the answer was a download, the visitor has come back, or a minute has passed. */
export function loadDocument({ url, move }: Trip): Promise<unknown> {
  document.cookie = `${cookie}; path=/; max-age=60`;
  if (move === "push") location.assign(url);
  else if (move === "replace") location.replace(url);
  else location.reload();

  return new Promise((resolve) => {
    const look = (): unknown => setTimeout(() => (document.cookie.includes(cookie) ? look() : resolve(0)), 200);
    look();
    addEventListener("pageshow", ({ persisted }) => persisted && resolve(0));
  });
}

/** Loads the page anew and in one piece, so that the server can still answer as it would for a controller. */
export async function reloadWhole(): Promise<void> {
  if (isReloading) return;
  // The server removes the cookie. If it is still there, or cannot be set, each load would only ask for another.
  const wasSet = document.cookie.includes(wholeCookie);
  document.cookie = `${wholeCookie}; path=/; max-age=10`;
  if (wasSet || !document.cookie.includes(wholeCookie)) throw new Error("The page cannot be asked for in one piece.");
  isReloading = true;
  if (cachedDocument) void cachedDocument.fresh();
  else location.reload();
}
