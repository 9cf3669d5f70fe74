// Runs in the browser, as part of each island's code.
import { createRoot, hydrateRoot } from "react-dom/client";
import { islandTree, type IslandComponent } from "../shared/Island.tsx";
import { adoptBase } from "../shared/path-base.ts";

/** Gives what unmounts it. An element is empty if Node could not render it. */
export function mountIsland(Component: IslandComponent, element: HTMLElement): () => void {
  const { props = "{}", prefix: identifierPrefix, empty, base } = element.dataset;
  if (base !== undefined) adoptBase({ path: base });
  const tree = islandTree(Component, props);
  const root =
    empty === undefined ? hydrateRoot(element, tree, { identifierPrefix }) : createRoot(element, { identifierPrefix });
  if (empty !== undefined) root.render(tree);
  return () => {
    // Whatever has changed the page may have taken out nodes that React is about to remove, also those of a portal.
    const { removeChild } = Node.prototype;
    Node.prototype.removeChild = function (this: Node, child) {
      if (child.parentNode === this) removeChild.call(this, child);
      return child;
    };
    try {
      root.unmount();
    } finally {
      Node.prototype.removeChild = removeChild;
    }
  };
}
