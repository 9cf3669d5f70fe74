// Runs in server components. The scope tells an app's code what it is part of: a shell, or one request.
import { AsyncLocalStorage } from "node:async_hooks";
import { cache } from "react";
import type { Job } from "../process/job.ts";
import { reactHooks } from "../node/react-hooks.ts";
import { inItsSpan } from "./hole-spans.ts";
import type { RecordedHole } from "./holes.tsx";
import type { Visit } from "./request.ts";

/** What an action asks the worker to do. */
export interface Effects {
  cookies: { header: string; essential: boolean }[];
  tags: string[];
  paths: string[];
  keepsPage: boolean;
}

export interface Scope {
  job: Job;
  /** Set while a shell is made. It has no `holes` while the props of a hole are stored. */
  shell?: { tags: Set<string>; holes?: RecordedHole[] };
  visit?: Visit;
  /** Set while a live page is rendered. */
  liveTags?: Set<string>;
  effects?: Effects;
  /** An action goes on after a disconnect or the deadline, and may still read its request. */
  acting?: boolean;
}

export const scopes = new AsyncLocalStorage<Scope>();

// React has one of these for each render, and knows which it is working on without asking the async context.
const renderOwner = cache((): { job?: Job } => ({}));

/** To be called inside a render, before its first component. */
export function claimRender(job: Job): void {
  renderOwner().job = job;
}

/** The scope, if React agrees whose it is. This guard does not rely on the patches that keep the scope right. */
export function currentScope(): Scope | undefined {
  const scope = scopes.getStore();
  const owner = renderOwner().job;
  if (owner && owner !== scope?.job) {
    throw new Error(`A render of ${owner.route} ran in the async context of other work, and was stopped.`);
  }
  return scope;
}

// After its first await, a component that began in the wrong scope could no longer be told from one that did not.
reactHooks.beforeServerComponent = (Component, props) => {
  const spans = currentScope()?.job.spans;
  return spans ? inItsSpan(spans, Component, props) : Component;
};
reactHooks.currentJob = () => currentScope()?.job;

export function currentVisit(caller: string): Visit {
  const scope = currentScope();
  if (scope?.visit && scope.job.reply.closed && !scope.acting) {
    // A connection or a timer keeps the context of the request that made it, and later calls back for other visitors.
    throw new Error(`${caller} was called after its request had ended. Call it before you pass a callback on.`);
  }
  if (scope?.visit) return scope.visit;
  if (!scope?.shell) throw new Error(`${caller} was called outside a request.`);
  throw new Error(
    `${caller} was called while the shell of ${scope.job.route} was being made, and a shell is shared by ` +
      "every visitor. Wrap the component in perRequest(), or export prerender = false from the page.",
  );
}

export function currentEffects(caller: string): Effects {
  const { job, effects } = currentScope() ?? {};
  if (!effects) throw new Error(`${caller} works only in a server action.`);
  if (job?.reply.closed) {
    throw new Error(`${caller} came too late: the action has been answered, or has passed Fermata:RenderTimeout.`);
  }
  return effects;
}
