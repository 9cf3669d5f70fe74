// Runs in unit tests.
import { use, useState, type ReactNode } from "react";
import { NavigatorContext, noPage, PageContext, type Navigator } from "../shared/contexts.ts";
import type { Params } from "../shared/types.ts";

export interface TestRouterProps {
  /** Where it starts. Default: "/". */
  url?: string;
  params?: Params;
  /** Gets the path and query of each navigation. */
  onNavigate?(url: string): void;
  children?: ReactNode;
}

/**
 * A router that loads nothing. Links, forms and `useRouter` change what `usePathname` and `useSearchParams` give.
 * @example
 * render(<TestRouter url="/search?q=fork"><SearchBox /></TestRouter>);
 */
export function TestRouter({ url = "/", params = {}, onNavigate, children }: TestRouterProps): ReactNode {
  const absent = use(NavigatorContext);
  const [shown, show] = useState(() => new URL(url, "http://localhost"));
  const [navigator] = useState(() => navigatorFrom(absent, shown, show, onNavigate));
  return (
    <NavigatorContext value={navigator}>
      <PageContext value={{ ...noPage, pathname: shown.pathname, search: shown.search, params }}>
        {children}
      </PageContext>
    </NavigatorContext>
  );
}

function navigatorFrom(
  absent: Navigator,
  first: URL,
  show: (url: URL) => void,
  tell?: (url: string) => void,
): Navigator {
  const entries = [first];
  let at = 0;

  function travel(by: number): void {
    const entry = entries[at + by];
    if (!entry) return;
    at += by;
    show(entry);
    tell?.(entry.pathname + entry.search + entry.hash);
  }

  function follow(url: string, move: "push" | "replace"): Promise<void> {
    async function go(): Promise<void> {
      const by = Number(move === "push");
      entries.splice(at + by, by ? Infinity : 1, new URL(url, entries[at]));
      travel(by);
    }
    return navigator.blocker?.hold(go) ?? go();
  }

  const navigator: Navigator = {
    ...absent,
    follow,
    router: {
      push: (url) => follow(url, "push"),
      replace: (url) => follow(url, "replace"),
      back: () => travel(-1),
      forward: () => travel(1),
      refresh: async () => {},
      prefetch() {},
    },
  };
  return navigator;
}
