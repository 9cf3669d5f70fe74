// Runs in SSR.
import type { ReactNode } from "react";
import { resumeToPipeableStream } from "react-dom/server.node";
import type { PostponedState } from "react-dom/static";
import { Document } from "../shared/Document.tsx";
import { FlightFeed } from "../shared/flight-feed.ts";
import { walkElements } from "../shared/walk-elements.ts";
import type { DocumentWriter } from "./document-writer.ts";
import { decode } from "./page.ts";

/** A shell's server components, as they were rendered then. Every resume of the shell shares it. */
export interface StaticTree {
  flight: Buffer;
  decoded: PromiseLike<ReactNode>;
}

export function decodeTree(flight: Buffer): StaticTree {
  const decoded = decode<ReactNode>(FlightFeed.of(flight));
  // A client component that wrote into its props would hand one visitor's data to the next. Now it throws.
  walkElements(decoded, ({ type, props }) => typeof type === "string" || Object.values(props).forEach(freezeData));
  return { flight, decoded };
}

function freezeData(value: unknown): void {
  const isData =
    Array.isArray(value) || (value instanceof Object && value.constructor === Object && !("$$typeof" in value));
  if (isData && !Object.isFrozen(value)) Object.values(Object.freeze(value)).forEach(freezeData);
}

/** Writes what follows a shell: the holes as HTML, and as Flight for hydration. */
export async function resumeHtml(
  writer: DocumentWriter,
  pathname: string,
  tree: StaticTree,
  holes: FlightFeed,
  postponed: string | undefined,
): Promise<void> {
  const { job, nonce } = writer;
  const page = { pathname, tree: tree.decoded, holes: decode<ReactNode[]>(holes) };
  writer.continueBody();
  writer.embed("holes", holes);
  // No slot was reached, as when one shows only after a click. The browser still needs its content.
  if (postponed === undefined) return writer.end();

  // Parsed each time, because a resume changes it.
  const state = JSON.parse(postponed) as PostponedState;
  const stream = await resumeToPipeableStream(<Document page={page} />, state, { nonce, onError: job.report });
  stream.pipe(writer.asWritable());
  job.onAbort((reason) => stream.abort(reason));
}
