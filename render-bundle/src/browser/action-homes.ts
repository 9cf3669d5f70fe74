// Runs in the browser. An action runs only in a request to a page that imports it, but an autosave or a clean-up may call one
// after that page has gone.
import { actionMark } from "../shared/action-key.ts";
import { withBase } from "../shared/path-base.ts";
import type { Page } from "../shared/types.ts";

/** For each action's mark, the latest page on show that had it. */
const homes = new Map<string, Page>();
let onShow: Page | undefined;

export function noteActions(page: Page): void {
  onShow = page;
  for (const mark of page.actions?.split(" ") ?? []) homes.set(mark, page);
}

/** Where to post an action, and whether that is a page that the visitor has left. */
export function homeOf(id: string): { url: URL; isLeft: boolean } {
  const home = homes.get(actionMark(id)) ?? onShow!;
  const url = new URL(location.origin + withBase(home.pathname) + String(home.search));
  const isLeft = home !== onShow;
  // The app may have changed the query itself.
  return { url: !isLeft && url.pathname === location.pathname ? new URL(location.href) : url, isLeft };
}
