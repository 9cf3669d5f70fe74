"use client";
import { use, useMemo, useSyncExternalStore, type ReactNode } from "react";
import { NavigatorContext, PageContext, queryEvent } from "./contexts.ts";
import type { Page, Params, Router } from "./types.ts";

/**
 * Navigates from code.
 * @example
 * const router = useRouter();
 * <button onClick={() => router.push("/cart")}>Cart</button>
 */
export function useRouter(): Router {
  return use(NavigatorContext).router;
}

/**
 * The path of the page on show, without the query.
 * @example
 * const current = usePathname() === "/cart";
 */
export function usePathname(): string {
  return useAddressedPage().pathname;
}

/**
 * The parameters of the route on show.
 * @example
 * const { id } = useParams<{ id: string }>();
 */
export function useParams<Names extends Params = Params>(): Names {
  const { params, holes } = useAddressedPage();
  return (params ?? use(holes).at(-1)) as Names;
}

/** A shell that serves a whole route has no path either, and leaves whatever asks for one to the request. */
function useAddressedPage(): Page {
  const page = use(PageContext);
  if (!page.params && typeof page.search !== "string") use(page.search);
  return page;
}

/**
 * The query of the page on show. A shell has none, so put the component inside `<Suspense>`: it is rendered with
 * each request, like a hole.
 * @example
 * const sort = useSearchParams().get("sort");
 */
export function useSearchParams(): URLSearchParams {
  const { search, visit } = use(PageContext);
  const navigator = use(NavigatorContext);
  const changed = useSyncExternalStore(
    onQueryChange,
    () => navigator.query,
    () => undefined,
  );
  const served = typeof search === "string" ? search : use(search);
  const query = changed && changed.visit === visit ? changed.search : served;
  return useMemo(() => new ReadonlySearchParams(query), [query]);
}

function onQueryChange(listener: () => void): () => void {
  addEventListener(queryEvent, listener);
  return () => removeEventListener(queryEvent, listener);
}

class ReadonlySearchParams extends URLSearchParams {
  override append(): never {
    refuseChange();
  }
  override delete(): never {
    refuseChange();
  }
  override set(): never {
    refuseChange();
  }
  override sort(): never {
    refuseChange();
  }
}

function refuseChange(): never {
  throw new Error("These are read-only. Change a copy, new URLSearchParams(params), and give it to router.push().");
}

/**
 * Adds to the HTML what a library has collected while the server rendered, mostly styles. The callback runs before
 * each part of the document is sent. Rules that the document has already are left out.
 * @example
 * useServerInsertedHTML(() => sheet.getStyleElement());
 */
export function useServerInsertedHTML(callback: () => ReactNode): void {
  use(PageContext).insert?.(callback);
}
