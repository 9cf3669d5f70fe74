// Runs in the browser, on any page of the app that has an island. It holds no React: that comes with the first island's code.
// Fermata.AspNetCore/Islands/IslandTagHelper.cs writes the element. It may be a <tbody>, so it is not a custom one.
import { cooperate, removeDeadPortals } from "./island-guests.ts";
import { applyIslandStyles } from "./island-styles.ts";

type Mount = (element: HTMLElement) => () => void;

interface Started {
  /** Differs each time that the server writes the element. */
  prefix: string | undefined;
  unmount?: () => void;
}

const selector = "[data-src][data-props][data-hydrate]";
const started = new Map<HTMLElement, Started>();

/** Runs after each change of the document. An element that was only moved is back in it by then, and keeps its state. */
function update(): void {
  for (const [element, { prefix, unmount }] of started) {
    if (element.isConnected && element.dataset.prefix === prefix) continue;
    started.delete(element);
    unmount?.();
    if (unmount && element.matches(selector)) element.dataset.empty = "";
  }

  removeDeadPortals();
  applyIslandStyles([
    ...document.querySelectorAll<HTMLElement>("[data-styles]:is([data-hydrate], [data-static-island])"),
  ]);
  for (const element of document.querySelectorAll<HTMLElement>(selector)) {
    // The parser adds an element before its children. Fermata writes a script after it.
    const isParsed = document.readyState !== "loading" || element.nextSibling;
    if (isParsed && !started.has(element)) start(element).catch(reportError);
  }
}

async function start(element: HTMLElement): Promise<void> {
  const { src = "", hydrate, empty, prefix } = element.dataset;
  const own: Started = { prefix };
  started.set(element, own);
  if (empty === undefined) await wanted(element, hydrate);

  // A browser never fetches a script again that has failed, unless its URL differs.
  const loading = import(/* @vite-ignore */ src).catch(() => import(/* @vite-ignore */ `${src}?again`));
  const { mount } = (await loading) as { mount: Mount };
  if (started.get(element) !== own) return;

  own.unmount = mount(element);
  // Its content is no longer the server's, so a copy of it cannot be hydrated.
  element.dataset.empty = "";
}

function wanted(element: HTMLElement, hydrate: string | undefined): Promise<unknown> {
  return new Promise((resolve) => {
    if (hydrate === "visible") onVisible(element, resolve);
    else if (hydrate === "idle") whenIdle(resolve);
    else setTimeout(resolve);
  });
}

/** Safari cannot tell, and waits a moment instead. */
function whenIdle(listener: (value?: unknown) => void): void {
  const request = Reflect.get(window, "requestIdleCallback") as (typeof window)["requestIdleCallback"] | undefined;
  if (request) request(listener, { timeout: 2000 });
  else setTimeout(listener, 200);
}

function onVisible(island: HTMLElement, listener: (value?: unknown) => void): void {
  const observer = new IntersectionObserver((entries) => {
    if (!entries.some((entry) => entry.isIntersecting)) return;
    observer.disconnect();
    listener();
  });
  // It is inline, so its own box may not be where its content is.
  for (const element of [island, ...island.children]) observer.observe(element);
}

// Markup that a later build has made may bring a second copy of this script. Up to 0.3.0, each looked for this element.
if (!customElements.get("fermata-island")) {
  customElements.define("fermata-island", class extends HTMLElement {});
  new MutationObserver(update).observe(document, { childList: true, subtree: true, attributeFilter: ["data-prefix"] });
  document.addEventListener("DOMContentLoaded", update);
  cooperate((element) => element.matches(selector));
  update();
}
