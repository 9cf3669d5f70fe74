"use client";
import { use, useLayoutEffect, useState } from "react";
import { NavigatorContext, type Navigator } from "./contexts.ts";
import type { HistoryEntry } from "./types.ts";

export interface Blocker {
  /** Whether a navigation waits for the visitor's answer. */
  isBlocked: boolean;
  proceed(): void;
  stay(): void;
}

// Long enough for presses of Back in a row to have had their effect.
const returnDelayMs = 50;

/** Tells each component that has unsaved input. */
const blockers = new Set<(isBlocked: boolean) => void>();
let held: (() => unknown) | undefined;
let watching: AbortController | undefined;

/**
 * While `isDirty`, holds back links, the router, Back and Forward until you call `proceed` or `stay`. Closing or
 * reloading the tab gets the browser's own prompt. An action's redirect is never held.
 * @example
 * const { isBlocked, proceed, stay } = useBlocker(text !== "");
 */
export function useBlocker(isDirty: boolean): Blocker {
  const navigator = use(NavigatorContext);
  const [isBlocked, setBlocked] = useState(false);
  useLayoutEffect(() => {
    if (!isDirty) return;
    blockers.add(setBlocked);
    watching ??= watch(navigator);
    return () => {
      blockers.delete(setBlocked);
      setBlocked(false);
      if (blockers.size > 0) return;
      watching?.abort();
      watching = undefined;
    };
  }, [isDirty, navigator]);
  return { isBlocked, proceed, stay };
}

function hold(go: (() => unknown) | undefined): void {
  held = go;
  for (const setBlocked of blockers) setBlocked(go !== undefined);
}

/** It still works once the input has been saved, so that one button can do both. */
function proceed(): void {
  const go = held;
  stay();
  go?.();
}

function stay(): void {
  hold(undefined);
}

function watch(navigator: Navigator): AbortController {
  const control = new AbortController();
  const { signal } = control;
  held = undefined;
  navigator.blocker = {
    async hold(go) {
      // Code that has just saved may navigate before React has rendered that.
      await new Promise((resolve) => setTimeout(resolve));
      return signal.aborted ? go() : hold(go);
    },
    holdsTravel: undoTravel(),
  };
  signal.addEventListener("abort", () => (navigator.blocker = undefined));

  // The visitor has agreed to a load that the router has begun, or it follows their own action.
  const warn = (event: Event): unknown => Date.now() - navigator.leftAt > 1000 && event.preventDefault();
  addEventListener("beforeunload", warn, { signal });
  return control;
}

/** A browser cannot be kept from going Back. So the router is not told, and the tab goes forward again. */
function undoTravel(): (left: HistoryEntry) => boolean {
  let distance = 0;
  let isAllowed = false;
  let timer: ReturnType<typeof setTimeout> | undefined;

  /** The app may have added entries while the question was open. */
  function travel(place: number): void {
    const by = place - (history.state?.fermata?.[1] ?? place);
    isAllowed = by !== 0;
    if (isAllowed) history.go(by);
  }

  return ([, from, page]) => {
    const [, to = from, otherPage = page] = (history.state?.fermata ?? []) as Partial<HistoryEntry>;
    const passes = isAllowed || (otherPage === page && distance === 0);
    isAllowed = false;
    if (passes) return false;

    clearTimeout(timer);
    if (to === from) hold(travel.bind(null, from + distance));
    else timer = setTimeout(() => history.go(from - to), returnDelayMs);
    distance = to - from;
    return true;
  };
}
