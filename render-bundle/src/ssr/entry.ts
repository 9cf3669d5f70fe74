// Runs in SSR: turns Flight into HTML.
export { DocumentWriter } from "./document-writer.ts";
export { renderFragment, type FragmentCall } from "./fragment.tsx";
export { stylesheetsIn } from "./markup.ts";
export { prerenderHtml, shellDocument } from "./prerender-html.tsx";
export { decodeTree, resumeHtml, type StaticTree } from "./resume-html.tsx";
export { streamHtml } from "./stream-html.tsx";
