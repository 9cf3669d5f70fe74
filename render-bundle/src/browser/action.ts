// Runs in the browser.
import { createFromFetch, createTemporaryReferenceSet, encodeReply } from "@vitejs/plugin-rsc/browser";
import { dataType } from "./fetch-page.ts";
import type { BrowserNavigator } from "./navigator.ts";
import { address } from "./page-cache.ts";

const otherBuild = 409;

/** Runs a server action, then brings the page up to date. React shows both together. */
export async function callAction(navigator: BrowserNavigator, id: string, args: unknown[]): Promise<unknown> {
  const temporaryReferences = createTemporaryReferenceSet();
  const response = await fetch(location.href, {
    method: "POST",
    headers: { accept: dataType, "fermata-action": encodeURIComponent(id), "fermata-build": navigator.build },
    body: await encodeReply(args, { temporaryReferences }),
    redirect: "manual",
  });
  navigator.forget();

  // A real redirect comes from middleware, such as a sign-in that has run out.
  if (response.status === otherBuild || response.type === "opaqueredirect") {
    location.reload();
    return new Promise(() => {});
  }
  const destination = response.headers.get("fermata-redirect");
  if (destination) {
    // A move to a hash on this page only scrolls.
    const url = new URL(destination, location.href);
    if (url.hash && address(url) === address(location)) await navigator.router.refresh();
    return navigator.router.push(destination);
  }
  if (response.headers.has("fermata-not-found")) return navigator.showNotFound();
  if (!response.ok) {
    const digest = response.headers.get("fermata-digest");
    const error = new Error(`The action failed with status ${response.status}: ${await response.text()}`);
    throw Object.assign(error, digest && { digest: decodeURIComponent(digest) });
  }

  const result = await createFromFetch(Promise.resolve(response), { temporaryReferences });
  // The action has run, so a failed refresh must not look like a failed action.
  await navigator.router.refresh().catch(() => location.reload());
  return result;
}
