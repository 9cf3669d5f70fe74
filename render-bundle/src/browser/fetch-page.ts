// Runs in the browser. A page's data is a line of JSON, the static tree's Flight, and then the holes' Flight.
import type { ReactNode } from "react";
import type { Page, PageHead } from "../shared/types.ts";
import { FlightInput } from "./flight.ts";

export const dataType = "text/x-component";

export interface FetchedPage extends PageHead, Page {
  /** Where redirects led. */
  url: URL;
}

/** Resolves as soon as the data begins. Rejects when the answer is no page's data. */
export async function fetchPage(url: URL, part?: "static" | "not-found"): Promise<FetchedPage> {
  const headers = { accept: dataType, ...(part && { "fermata-part": part }) };
  const response = await fetch(url, { headers, cache: "no-store" });
  if (!response.body || !response.headers.get("content-type")?.startsWith(dataType)) {
    void response.body?.cancel();
    throw new Error(`${url.pathname} answered ${response.status}, with no page data.`);
  }

  const reader = response.body.getReader();
  const [{ treeLength = Infinity, ...head }, rest] = await readHead(reader);
  const tree = new FlightInput<ReactNode>();
  const holes = new FlightInput<ReactNode[]>();

  async function pump(): Promise<void> {
    let treeLeft = treeLength;
    for (let chunk: Uint8Array | undefined = rest; chunk; chunk = (await reader.read()).value) {
      tree.push(chunk.subarray(0, treeLeft));
      holes.push(chunk.subarray(treeLeft));
      treeLeft = Math.max(0, treeLeft - chunk.length);
    }
  }
  pump().then(
    () => [tree, holes].forEach((input) => input.end()),
    (error: unknown) => [tree, holes].forEach((input) => input.fail(error)),
  );

  const finalUrl = response.redirected ? new URL(response.url) : url;
  return { ...head, url: finalUrl, tree: tree.value, holes: holes.value };
}

async function readHead(
  reader: ReadableStreamDefaultReader<Uint8Array>,
): Promise<[PageHead & { treeLength?: number }, Uint8Array]> {
  const decoder = new TextDecoder();
  for (let line = ""; ;) {
    const { value } = await reader.read();
    if (!value) throw new Error("The page's data ended early.");
    const newline = value.indexOf(10);
    line += decoder.decode(newline < 0 ? value : value.subarray(0, newline), { stream: true });
    if (newline >= 0) return [JSON.parse(line) as PageHead, value.subarray(newline + 1)];
  }
}
