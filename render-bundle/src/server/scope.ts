// Runs in server components. The scope tells an app's code what it is part of: a shell, or one request.
import { AsyncLocalStorage } from "node:async_hooks";
import type { Job } from "../process/job.ts";
import type { RecordedHole } from "./holes.tsx";
import type { Visit } from "./request.ts";

/** What an action asks the worker to do. */
export interface Effects {
  cookies: string[];
  tags: string[];
  paths: string[];
}

export interface Scope {
  job: Job;
  /** Set while a shell is made. It has no `holes` while the props of a hole are stored. */
  shell?: { tags: Set<string>; holes?: RecordedHole[] };
  visit?: Visit;
  effects?: Effects;
}

export const scopes = new AsyncLocalStorage<Scope>();

export function currentVisit(caller: string): Visit {
  const scope = scopes.getStore();
  if (scope?.visit) return scope.visit;
  if (!scope?.shell) throw new Error(`${caller} was called outside a request.`);
  throw new Error(
    `${caller} was called while the shell of ${scope.job.route} was being made, and a shell is shared by ` +
      "every visitor. Wrap the component in perRequest(), or export prerender = false from the page.",
  );
}

export function currentEffects(caller: string): Effects {
  const { job, effects } = scopes.getStore() ?? {};
  if (!effects) throw new Error(`${caller} works only in a server action.`);
  if (job?.reply.closed) {
    throw new Error(`${caller} came too late: the action has been answered, or has passed Fermata:RenderTimeout.`);
  }
  return effects;
}
