// Runs in the browser: reads the page that the document's inline scripts carry.
import type { ReactNode } from "react";
import type { ReactFormState } from "react-dom/client";
import { adoptBase } from "../shared/path-base.ts";
import type { InlineBytes, InlineMessage, Page } from "../shared/types.ts";
import { cachedDocument } from "./cached-document.ts";
import { pathnameOf } from "./fetch-page.ts";
import { FlightInput } from "./flight.ts";

declare global {
  interface Window {
    __fermata?: InlineMessage[];
  }
}

export interface InlinePage {
  build: string;
  page: Page;
  /** The same tree, as other elements. */
  copyOfTree(): Page["tree"];
  formState: ReactFormState | null;
  /** Resolves at the end of the document. */
  loaded: Promise<void>;
  /** Resolves if the document ends before its holes did, as when Node died, or may have come from a cache. */
  whenCutShort: Promise<void>;
  /** Fails whatever has not arrived, so that it shows the error UI. */
  giveUp(error: unknown): void;
}

export function readInlinePage(): Promise<InlinePage> {
  const inputs = { tree: new FlightInput<ReactNode>(), holes: new FlightInput<ReactNode[]>() };
  const treeParts: InlineBytes[] = [];
  const copyOfTree = (): Page["tree"] => decode<ReactNode>(treeParts);
  let ended = false;

  const loaded = new Promise<void>((resolve) => {
    if (document.readyState === "loading") document.addEventListener("readystatechange", () => resolve());
    else resolve();
  });
  const whenCutShort = loaded.then(() => (ended && !cachedDocument ? new Promise<void>(() => {}) : undefined));
  const giveUp = (error: unknown): void =>
    ended ? undefined : Object.values(inputs).forEach((input) => input.fail(error));

  return new Promise((resolve) => {
    function receive(message: InlineMessage): void {
      if (message[0] === "head") {
        const [, { build, ...head }, formFlight] = message;
        adoptBase(head.base);
        const address = { pathname: pathnameOf(head, location), search: location.search };
        const page = { ...head, ...address, tree: inputs.tree.value, holes: inputs.holes.value };
        const decoded = Promise.resolve(formFlight === undefined ? null : decode<ReactFormState | null>([formFlight]));
        resolve(decoded.then((formState) => ({ build, page, copyOfTree, formState, loaded, whenCutShort, giveUp })));
      } else if (message[0] === "end") {
        ended = true;
        Object.values(inputs).forEach((input) => input.end());
      } else {
        if (message[0] === "tree") treeParts.push(message[1]);
        inputs[message[0]].push(toBytes(message[1]));
      }
    }

    // This module may run before, between or after the inline scripts.
    const queue = (window["__fermata"] ??= []);
    queue.splice(0).forEach(receive);
    queue.push = (...messages) => {
      messages.forEach(receive);
      return 0;
    };
  });
}

function decode<T>(parts: InlineBytes[]): PromiseLike<T> {
  const input = new FlightInput<T>();
  for (const part of parts) input.push(toBytes(part));
  input.end();
  return input.value;
}

function toBytes(bytes: InlineBytes): Uint8Array {
  return typeof bytes === "string"
    ? new TextEncoder().encode(bytes)
    : Uint8Array.from(atob(bytes.base64), (character) => character.charCodeAt(0));
}
