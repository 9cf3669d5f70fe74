// Runs in server components: answers the worker's calls.
import "../node/react-hooks.ts";
import "./client-modules.ts";
import type { PageCall } from "../node/page-call.ts";
import { answerForBlame } from "../process/blame.ts";
import type { Call } from "../process/connection.ts";
import { Job } from "../process/job.ts";
import { placeInLine } from "../process/line.ts";
import { captureLogs } from "../process/log.ts";
import type { Reply } from "../process/reply.ts";
import type { FragmentCall, IslandsCall } from "../ssr/entry.ts";
import { runAction, type ActionCall } from "./action.ts";
import { sendPaths } from "./describe.ts";
import { warnOfFetchHabits } from "./fetch-habits.ts";
import { renderPage } from "./page.tsx";
import { prerender } from "./prerender.ts";
import { baseOf, loadRoutes } from "./routes.tsx";
import { scopes } from "./scope.ts";
import { loadSsr } from "./ssr.ts";
import { traceFetches } from "./traced-fetch.ts";

export { describeRoute, routeNames } from "./describe.ts";
export { loadRoutes };

export function startLogging(): void {
  captureLogs(() => scopes.getStore()?.job);
  answerForBlame(() => scopes.getStore()?.job.work);
  warnOfFetchHabits();
  traceFetches();
}

export async function loadApp(): Promise<void> {
  await Promise.all([loadRoutes(), loadSsr()]);
  // Only now: until here, an error must end the process.
  startLogging();
}

export function handle(call: Call, payload: Buffer, reply: Reply): void {
  const isWholePage = call.operation === "page" && !("shell" in call);
  if (!isWholePage) return start(call, payload, reply);
  // Before the job is made: whatever waits grows old, and would then keep the render from being collected.
  void placeInLine(reply).then(() => reply.closed || start(call, payload, reply));
}

function start(call: Call, payload: Buffer, reply: Reply): void {
  const job = new Job(call, reply);
  job.base = baseOf(call.pathBase);
  scopes.run({ job }, dispatch, call.operation, job, call, payload).catch((error: unknown) => job.refuse(error));
}

async function dispatch(operation: string, job: Job, call: unknown, payload: Buffer): Promise<void> {
  switch (operation) {
    case "page":
      return renderPage(job, call as PageCall, payload);
    case "prerender":
      return prerender(job, call as PageCall);
    case "action":
      return runAction(job, call as ActionCall, payload);
    case "paths":
      return sendPaths(job);
    case "fragment":
      return (await loadSsr()).renderFragment(job, call as FragmentCall, payload);
    case "island":
      return (await loadSsr()).renderIslands(job, call as IslandsCall, payload);
    default:
      throw new Error(`Unknown operation ${operation}.`);
  }
}

import.meta.hot?.accept();
