// Runs in the browser. A stylesheet stands before the first island that uses it. In the head it outlasts that one.

const mark = "data-island-sheet";

/** Makes the head have the stylesheets of these islands, in their order, whatever another script has done to it. */
export function applyIslandStyles(islands: HTMLElement[]): void {
  const wanted = [...new Set(islands.flatMap((island) => island.dataset.styles?.split(" ").filter(Boolean) ?? []))];
  const inBody = [...document.querySelectorAll<HTMLLinkElement>("body link[rel=stylesheet][data-island]")];
  const inHead = [...document.head.querySelectorAll<HTMLLinkElement>(`link[${mark}]`)];

  // While the document loads, an island may be yet to come.
  if (document.readyState !== "loading") {
    for (const link of inHead) if (!wanted.includes(link.getAttribute(mark)!)) link.remove();
  }

  let before: Element | undefined;
  for (const href of wanted) {
    const link = inHead.find((one) => one.getAttribute(mark) === href) ?? newLink(href);
    if (!link.isConnected || (before && before.compareDocumentPosition(link) & Node.DOCUMENT_POSITION_PRECEDING)) {
      if (before) before.after(link);
      else document.head.insertBefore(link, inHead.find((one) => one.isConnected) ?? null);
    }
    before = link;

    const removeOriginals = (): void =>
      inBody.filter((one) => one.getAttribute("href") === href).forEach((one) => one.remove());
    if (link.sheet) removeOriginals();
    else link.addEventListener("load", removeOriginals, { once: true });
  }
}

function newLink(href: string): HTMLLinkElement {
  const link = Object.assign(document.createElement("link"), { rel: "stylesheet", href });
  link.nonce = document.querySelector<HTMLElement>("link[data-island][nonce], script[nonce]")?.nonce ?? "";
  link.setAttribute(mark, href);
  // Spares a flash when htmx merges the head.
  link.setAttribute("hx-preserve", "true");
  return link;
}
