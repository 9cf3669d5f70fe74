// Runs in the browser: does for a change of page what the browser does for a load.

let announcer: HTMLElement | undefined;

/** Scrolls to the URL's hash or the top, and starts focus from there. */
export function arrive(url: URL, pathChanged: boolean): void {
  const target = url.hash ? elementAt(url.hash.slice(1)) : null;
  if (target) target.scrollIntoView();
  else scrollTo({ top: 0, left: 0, behavior: "instant" });
  // When only the query changes, the visitor may still be typing it.
  if (!pathChanged) return;

  // React has already focused a field with autoFocus.
  if (!document.activeElement?.matches("input, textarea, select")) focus(target ?? document.body);
  announce(document.title);
}

function elementAt(hash: string): HTMLElement | null {
  try {
    return document.getElementById(decodeURIComponent(hash));
  } catch {
    return document.getElementById(hash);
  }
}

function focus(element: HTMLElement): void {
  const focusable = element.tabIndex >= 0 || element.hasAttribute("tabindex");
  if (!focusable) element.tabIndex = -1;
  element.focus({ preventScroll: true });
  if (!focusable) element.removeAttribute("tabindex");
}

function announce(title: string): void {
  if (!announcer?.isConnected) {
    announcer = document.body.appendChild(document.createElement("div"));
    announcer.ariaLive = "assertive";
    announcer.style.cssText = "position:fixed;top:0;width:1px;height:1px;overflow:hidden;clip-path:inset(50%)";
  }
  announcer.textContent = title;
}
