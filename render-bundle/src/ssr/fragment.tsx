// Runs in SSR. A fragment is a plain React component: no server components, no request.
import { randomBytes } from "node:crypto";
import { types } from "node:util";
import type { ReactElement } from "react";
import { renderToPipeableStream, renderToStaticMarkup, renderToString } from "react-dom/server.node";
import { fragments } from "virtual:fermata/fragments";
import type { Job } from "../process/job.ts";
import { noPage, PageContext } from "../shared/contexts.ts";
import { destinationOf } from "../node/destination.ts";
import { asMarkup, InsertedHtml } from "./inserted-html.tsx";
import { prerenderWhole, staticHtml } from "./whole-html.ts";

/** Fermata.AspNetCore/Fragments/FragmentRenderer.cs writes it. The payload is the props as JSON. */
export interface FragmentCall {
  fragment: string;
  mode: "string" | "static" | "stream";
}

export async function renderFragment(job: Job, { fragment, mode }: FragmentCall, payload: Buffer): Promise<void> {
  const Component = (await fragments[fragment]?.())?.default;
  if (!Component) throw new Error(`fragments/${fragment} has no default export.`);
  const inserted = new InsertedHtml();
  const element = (
    <PageContext value={{ ...noPage, params: {}, insert: inserted.add }}>
      <Component {...(JSON.parse(payload.toString()) as Record<string, unknown>)} />
    </PageContext>
  );
  const { reply } = job;
  // Several fragments may end up in one document.
  const identifierPrefix = randomBytes(4).toString("hex");

  if (mode !== "stream") {
    const html = await wholeFragment(
      job,
      element,
      identifierPrefix,
      mode === "static",
      types.isAsyncFunction(Component),
    );
    return reply.end(asMarkup(inserted.take()) + html);
  }

  function take(html: Buffer): void {
    try {
      reply.write(Buffer.concat([Buffer.from(asMarkup(inserted.take())), html]));
    } catch (error) {
      job.refuse(error);
    }
  }
  const stream = renderToPipeableStream(element, {
    identifierPrefix,
    onError: job.report,
    onShellError: (error) => job.refuse(error),
    onShellReady() {
      stream.pipe(destinationOf({ take, end: () => reply.end(), fail: (error) => job.refuse(error) }, reply));
      job.onOverdue(() => reply.end());
    },
  });
  job.onAbort((reason) => stream.abort(reason));
}

/** React's string renderers cannot wait. They keep a boundary's fallback, as documented, but fail where there is none. */
async function wholeFragment(
  job: Job,
  element: ReactElement,
  identifierPrefix: string,
  isStatic: boolean,
  isAsync: boolean,
): Promise<string> {
  try {
    if (!isAsync) return (isStatic ? renderToStaticMarkup : renderToString)(element, { identifierPrefix });
  } catch (error) {
    if (!/A component suspended/.test(String(error))) throw error;
  }
  return (isStatic ? staticHtml : prerenderWhole)(job, element, identifierPrefix);
}
