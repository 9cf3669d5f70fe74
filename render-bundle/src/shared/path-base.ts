// Runs everywhere.
import type { Base } from "./types.ts";

function findSetting(): string {
  if (import.meta.env.SSR) return process.env.FERMATA_BASE ?? "";
  if (import.meta.env.DEV) return import.meta.env.BASE_URL.replace(/\/(_fermata\/dev\/)?$/, "");
  return new URL(import.meta.url).pathname.split("/_fermata/assets/")[0] ?? "";
}

/** The setting Fermata:PathBase. Scripts and styles lie under it, whatever a request's own base is. */
export const assetBase: string = findSetting();

/**
 * The request's path base, such as "/shop", or "". `Link`, `Form`, the router and `redirect()` add it themselves. On the
 * server, read it inside a function: at the top of a module it can only be the setting Fermata:PathBase.
 * @example
 * <form method="post" action={`${pathBase}/api/sign-out`}>
 */
export let pathBase: string = assetBase;

let ofDocument: Base = { path: assetBase };

/** In the browser, before any of the app's code runs. */
export function adoptBase(base: Base = ofDocument): void {
  ofDocument = base;
  pathBase = base.path;
}

export function currentBase(): Base {
  return (import.meta.env.SSR && globalThis.fermataHooks?.currentJob()?.base) || ofDocument;
}

/** Leaves alone a URL that does not start at the root, or that has the base already, as a `ReturnUrl` does. */
export function withBase(url: string): string {
  if (!/^\/(?![/\\])/.test(url)) return url;
  const { path, isAlsoRoute } = currentBase();
  return isUnder(path, url) && !isAlsoRoute ? url : path + url;
}

export function withoutBase(pathname: string): string {
  const { path } = currentBase();
  return isUnder(path, pathname) ? pathname.slice(path.length) || "/" : pathname;
}

export function isUnder(base: string, url: string): boolean {
  return `${url.split(/[?#]/)[0]}/`.toLowerCase().startsWith(`${base}/`.toLowerCase());
}
