// Runs in SSR: HTML in one piece, for islands and fragments.
import { text } from "node:stream/consumers";
import type { ReactElement } from "react";
import { renderToString } from "react-dom/server.node";
import { prerenderToNodeStream } from "react-dom/static.node";
import type { Job } from "../process/job.ts";

/** The components that have suspended or failed. A first try would only start their work twice. */
const mayWait = new WeakSet<object>();

/** React's string renderer is several times as fast as its others, but cannot wait. Gives nothing if it would have had to. */
export function renderAtOnce(Component: object, element: ReactElement, identifierPrefix: string): string | undefined {
  if (mayWait.has(Component)) return undefined;
  try {
    const html = renderToString(element, { identifierPrefix });
    if (!html.includes("<!--$!-->")) return html;
  } catch {
    // If it is an error, the second try reports it.
  }
  mayWait.add(Component);
  return undefined;
}

/** Rejects after any error, inside a Suspense boundary or not. */
export async function prerenderWhole(job: Job, element: ReactElement, identifierPrefix: string): Promise<string> {
  const errors: unknown[] = [];
  const onError = (error: unknown): string => (errors.push(error), job.report(error));
  const options = { identifierPrefix, signal: job.signal, onError, progressiveChunkSize: Infinity };
  const html = await text((await prerenderToNodeStream(element, options)).prelude);
  if (errors.length > 0) throw errors[0];
  return html;
}

/** As for an e-mail: without React's markers, and with everything that suspends waited for. */
export async function staticHtml(job: Job, element: ReactElement, identifierPrefix: string): Promise<string> {
  return (await prerenderWhole(job, element, identifierPrefix)).replace(/<!--( |\/?\$|html|head|body)-->/g, "");
}
