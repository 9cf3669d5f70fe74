// Runs in SSR: turns Flight into HTML.
import "../node/react-hooks.ts";

export { DocumentWriter } from "./document-writer.ts";
export { renderFragment, type FragmentCall } from "./fragment.tsx";
export { renderIslands, type IslandsCall } from "./island.tsx";
export { prerenderHtml, shellDocument } from "./prerender-html.tsx";
export { resumeHtml } from "./resume-html.tsx";
export { StaticTree } from "./static-tree.ts";
export { streamHtml } from "./stream-html.tsx";
