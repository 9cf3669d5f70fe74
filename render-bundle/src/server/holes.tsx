// Runs in server components.
import { createElement, type ReactElement, type ReactNode } from "react";
import { createFromNodeStream } from "@vitejs/plugin-rsc/rsc/client.node";
import { FlightFeed } from "../node/flight-feed.ts";
import { Slot } from "../shared/references.ts";
import { walkElements } from "../node/walk-elements.ts";
import { markHole } from "./hole-spans.ts";
import { currentScope } from "./scope.ts";

type ServerComponent<Props> = (props: Props) => ReactNode | Promise<ReactNode>;

export interface RecordedHole {
  name: string;
  file: string;
  props: object;
}

/** A hole as a shell keeps it: its props, if it has any, are Flight bytes. */
export interface StoredHole {
  name: string;
  props?: Buffer;
}

export interface HoleOptions {
  /** Its error goes to your own boundary around it, and not to error.tsx in its place. */
  rethrow?: boolean;
}

// Stands for a hole inside the props of another, which must run only if the outer one shows it.
const nestedHole = "fermata-nested-hole";

// In development this module runs again after each edit, which may fall between a request's shell and its holes.
const lasting: { fermataHoles?: Map<string, { Component: ServerComponent<object> }> } = import.meta.env.DEV
  ? (globalThis as object)
  : {};
const registry = (lasting.fermataHoles ??= new Map());
const files = new Map<string, string>();

/**
 * Makes a hole: a component that is left out of the shell and runs on every request. Put it inside `<Suspense>`.
 * Call it at the top level of a module, with a name that is unique in the app.
 * @example
 * export const Greeting = perRequest("greeting", () => <p>Hello, {cookies().get("name")}</p>);
 */
export function perRequest<Props extends object>(
  name: string,
  Component: ServerComponent<Props>,
  options?: HoleOptions,
): (props: Props) => ReactNode {
  return defineHole("a package", name, Component, options);
}

/** @param file The module that calls perRequest. build/holes-plugin.ts supplies it. */
export function defineHole<Props extends object>(
  file: string,
  name: string,
  Component: ServerComponent<Props>,
  options?: HoleOptions,
): (props: Props) => ReactNode {
  if (typeof name !== "string" || typeof Component !== "function") {
    throw new Error(`${file}: perRequest takes a name and a component: perRequest("cart", Cart).`);
  }
  const other = files.get(name);
  // In development a module runs again after an edit.
  if (other && (other !== file || !import.meta.env.DEV)) {
    throw new Error(`Two holes are named "${name}", in ${other} and in ${file}. Rename one.`);
  }
  files.set(name, file);
  registry.set(name, { Component: Component as ServerComponent<object> });

  const slotOptions = options?.rethrow ? { rethrow: true } : {};
  return function Place(props: Props): ReactNode {
    const shell = currentScope()?.shell;
    if (!shell) return traced(name, <Component {...props} />);
    if (!shell.holes) return createElement(nestedHole, { name, props });
    return <Slot key={name} index={shell.holes.push({ name, file, props }) - 1} {...slotOptions} />;
  };
}

/** The content of a shell's slots, by index. */
export function holeElements(holes: StoredHole[]): ReactNode[] {
  return holes.map(({ name, props }) =>
    props ? <WithStoredProps key={name} name={name} flight={props} /> : <Hole key={name} name={name} />,
  );
}

function Hole({ name, props }: { name: string; props?: object }): ReactNode {
  const Component = registry.get(name)?.Component;
  if (!Component) throw new Error(`The hole "${name}" is unknown: call perRequest at the top level of a module.`);
  return traced(name, <Component {...props} />);
}

function traced(name: string, hole: ReactElement<object>): ReactNode {
  const spans = currentScope()?.job.spans;
  if (spans) markHole(spans, name, hole);
  return hole;
}

// Decoded for each request, so that a hole which changes its props cannot reach the next visitor.
async function WithStoredProps({ name, flight }: { name: string; flight: Buffer }): Promise<ReactNode> {
  const props = await createFromNodeStream<object>(FlightFeed.of(flight).asReadable());
  if (flight.includes(nestedHole)) {
    walkElements(props, (element) => {
      if (element.type === nestedHole) element.type = Hole;
    });
  }
  return <Hole name={name} props={props} />;
}
