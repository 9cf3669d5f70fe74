// Runs in the browser: what islands need where Turbo or htmx changes the page.

const portalMark = "data-island-portal";

export function cooperate(isIsland: (element: Element) => boolean): void {
  // Both keep a copy of the page's markup for Back. What React has put outside an island would come back dead.
  for (const name of ["turbo:before-cache", "htmx:beforeHistorySave"]) {
    addEventListener(name, () => markPortals(document.body, isIsland), true);
  }

  addEventListener("turbo:before-morph-element", (event) => {
    const element = event.target as HTMLElement;
    const { newElement } = (event as CustomEvent<{ newElement?: HTMLElement }>).detail;
    const isSame = (name: string): boolean => element.dataset[name] === newElement?.dataset[name];
    // An island whose props have not changed keeps its state, and so what the visitor has typed.
    if (isIsland(element) ? isSame("src") && isSame("props") : isReacts(element)) event.preventDefault();
  });
}

export function removeDeadPortals(): void {
  for (const element of document.querySelectorAll(`[${portalMark}]`)) if (!isReacts(element)) element.remove();
}

function markPortals(parent: Element, isIsland: (element: Element) => boolean): void {
  for (const child of parent.children) {
    if (isReacts(child)) child.setAttribute(portalMark, "");
    else if (!isIsland(child)) markPortals(child, isIsland);
  }
}

/** React has no public way to tell. */
function isReacts(element: Element): boolean {
  return Object.keys(element).some((key) => key.startsWith("__reactFiber$"));
}
