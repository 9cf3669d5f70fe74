"use client";
import { use } from "react";
import { NavigatorContext, PageContext } from "./contexts.ts";
import type { Router } from "./types.ts";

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
  return use(PageContext).pathname;
}
