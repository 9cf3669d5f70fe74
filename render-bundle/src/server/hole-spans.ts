// Runs in server components, only for a render that is traced: puts each component of a hole into that hole's span.
// React renders a component's children outside its async context, so they are known by their props instead.
import type { ReactElement } from "react";
import type { Span, Spans } from "../process/spans.ts";

export type Component = (props: object) => unknown;

const element = Symbol.for("react.transitional.element");
const clientReference = Symbol.for("react.client.reference");

/** For each render, the span of a component's props. That of a hole begins when React gets to it. */
const marks = new WeakMap<Spans, WeakMap<object, () => Span>>();

export function markHole(spans: Spans, name: string, hole: ReactElement<object>): void {
  const parent = spans.current;
  let span: Span | undefined;
  if (!marks.has(spans)) marks.set(spans, new WeakMap());
  marks.get(spans)!.set(hole.props, () => (span ??= spans.begin("hole", name, parent)));
}

/** Gives what React is to call in the component's place. */
export function inItsSpan(spans: Spans, Component: Component, props: object): Component {
  const known = marks.get(spans);
  const span = known?.get(props)?.();
  if (!known || !span) return Component;

  const seen = new Set<unknown>();
  function markChildren(node: unknown): void {
    if (typeof node !== "object" || node === null || seen.has(node)) return;
    seen.add(node);
    if (Array.isArray(node)) return node.forEach(markChildren);

    const child = node as ReactElement<object> & { $$typeof?: symbol };
    if (child.$$typeof !== element) return;
    const runsHere = child.type instanceof Object && Reflect.get(child.type, "$$typeof") !== clientReference;
    if (!runsHere) Object.values(child.props).forEach(markChildren);
    else if (!known!.has(child.props)) known!.set(child.props, () => span!);
  }
  return () => spans.run(span, () => Component(props), markChildren);
}
