"use client";
import { use, useEffect, type ReactNode } from "react";
import { NavigatorContext } from "./contexts.ts";
import type { Ending } from "./live-ending.ts";
import { follow } from "./live-follow.ts";

/** Each render of the page brings another ending, and so starts anew. */
export function Live({ ending }: { ending: PromiseLike<Ending> }): ReactNode {
  const navigator = use(NavigatorContext);
  useEffect(() => {
    const control = new AbortController();
    const start = (given: Ending): Promise<unknown> =>
      follow(navigator, given, control.signal).catch((error: unknown) => control.signal.aborted || reportError(error));
    void ending.then(start, () => start({ problem: "failed" }));
    return () => control.abort();
  }, [ending, navigator]);
  return null;
}
