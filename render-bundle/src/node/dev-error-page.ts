// Runs in `npm run dev` only.
import { stripVTControlCharacters } from "node:util";

/** Shows an error with its file and line, and reloads at the first edit since the page was asked for. */
export function devErrorPage(description: string, nonce = ""): string {
  const text = stripVTControlCharacters(description).replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  return `<!DOCTYPE html><html lang="en"><head><meta charset="utf-8"><title>Error</title></head>
<body style="font: 14px/1.6 system-ui; margin: 2rem"><h1>This page cannot be rendered</h1>
<pre role="alert" style="white-space: pre-wrap">${text}</pre>
<script type="module" nonce="${nonce}">
import { createHotContext } from "${import.meta.env?.BASE_URL ?? `${process.env.FERMATA_BASE ?? ""}/`}@vite/client";
const hot = createHotContext("/fermata-error");
hot.on("fermata:edit", () => location.reload());
hot.on("vite:ws:connect", () => hot.send("fermata:error-shown", performance.now()));
</script></body></html>`;
}
