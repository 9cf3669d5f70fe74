// Runs in the browser: keeps a live page up to date. Fermata.AspNetCore/Live/LiveEndpoint.cs answers its questions.
import type { Navigator } from "./contexts.ts";
import { dataType, dataUrl } from "./data-url.ts";
import { endingIn, type Ending } from "./live-ending.ts";
import { idleMs, isEngaged, until, watchVisitor } from "./live-visitor.ts";
import { pathBase } from "./path-base.ts";

type Answer = { intervalMs: number } & ({ token: string } | { seen: number; delayMs: number });

const leastGapMs = 1000;
const longestBackoffMs = 30_000;
const longestQuestionMs = 40_000;
const longestRenderMs = 10_000;
const slowerAfterMs = 120_000;
const mostIntervals = 12;

/** It outlasts each render, so that the pace holds from one refresh to the next. */
const pace = { asked: 0, intervalMs: 0, refreshed: 0, seen: -1, fruitless: 0 };

/** Runs until the signal says that the page has been rendered anew, or left. */
export async function follow(navigator: Navigator, ending: Ending, signal: AbortSignal): Promise<void> {
  watchVisitor(signal);
  addEventListener("online", () => Object.assign(pace, { fruitless: 0, intervalMs: 0 }), { signal });
  if (!ending.token) pace.refreshed = Date.now();
  const seen = ending.token ? await nextChange(ending.token, signal) : pace.seen;

  // A refresh that has not got the tab past the change, as while a shell fails, is repeated ever more slowly.
  pace.fruitless = seen === pace.seen ? pace.fruitless + 1 : 0;
  pace.seen = seen;
  for (;;) {
    await until(() => Date.now() >= pace.refreshed + backoffMs(pace.fruitless) && !!navigator.rest, signal);
    const outcome = await refresh(navigator, ending, seen, signal).catch(() => "failed" as const);
    pace.refreshed = Date.now();
    // The new page stops this loop when it comes on show, unless something else gets in its way.
    if (outcome === "shown") await pause(longestRenderMs);
    if (outcome === "failed") pace.fruitless++;
    if (outcome !== "replaced" && outcome !== "gone") continue;

    await until(() => !isEngaged() && !navigator.blocker && !!navigator.rest, signal);
    return outcome === "gone" ? navigator.router.refresh() : location.reload();
  }
}

function pause(ms: number): Promise<unknown> {
  return new Promise((resolve) => setTimeout(resolve, ms));
}

function backoffMs(failures: number): number {
  return Math.min(leastGapMs * 2 ** failures, longestBackoffMs);
}

/** Gives the position in the log that the refresh must see. */
async function nextChange(token: string, signal: AbortSignal): Promise<number> {
  for (let failures = 0; ;) {
    // Tabs that a restart has brought into step drift apart again.
    const share = 1 - Math.random() / 4;
    const intervals = (): number => Math.min(1 + Math.floor(idleMs() / slowerAfterMs), mostIntervals);
    await until(() => Date.now() >= pace.asked + pace.intervalMs * intervals() * share, signal);

    const answer = await ask(token, signal);
    if (answer === "hidden") continue;
    failures = answer ? 0 : failures + 1;
    Object.assign(pace, { asked: Date.now(), intervalMs: answer?.intervalMs ?? backoffMs(failures - 1) });
    if (!answer) continue;
    if ("token" in answer) {
      token = answer.token || token;
      continue;
    }

    await pause(answer.delayMs);
    return answer.seen;
  }
}

async function ask(token: string, signal: AbortSignal): Promise<Answer | "hidden" | undefined> {
  const control = new AbortController();
  const stop = (): void => control.abort();
  const timer = setTimeout(stop, longestQuestionMs);
  signal.addEventListener("abort", stop, { signal: control.signal });
  document.addEventListener("visibilitychange", () => document.hidden && stop(), { signal: control.signal });
  try {
    const options = { method: "POST", body: token, redirect: "error", signal: control.signal } as const;
    const answer = (await (await fetch(`${pathBase}/_fermata/live`, options)).json()) as Answer;
    return "intervalMs" in answer ? answer : undefined;
  } catch {
    return document.hidden || signal.aborted ? "hidden" : undefined;
  } finally {
    clearTimeout(timer);
    stop();
  }
}

/** The whole page is read before any of it is shown, so that a failure leaves the old one as it is. */
async function refresh(
  navigator: Navigator,
  onShow: Ending,
  seen: number,
  signal: AbortSignal,
): Promise<"shown" | "overtaken" | "failed" | "gone" | "replaced"> {
  const { rest } = navigator;
  const headers = { accept: dataType, "fermata-shell": navigator.known.shell ?? "none", "fermata-seen": `${seen}` };
  const response = await fetch(dataUrl(new URL(location.href)), {
    headers,
    cache: "no-store",
    redirect: "error",
    signal,
  });
  if (!response.headers.get("content-type")?.startsWith(dataType)) return "failed";

  const data = new Uint8Array(await response.arrayBuffer());
  if (navigator.rest !== rest) return "overtaken";

  const text = new TextDecoder().decode(data);
  const { build } = JSON.parse(text.slice(0, text.indexOf("\n"))) as { build: string };
  if (build !== navigator.known.build) return "replaced";

  const ending = endingIn(text);
  if (response.status === 404 || ending?.problem === "gone") return "gone";
  if (!ending || ending.problem === "refused" || (ending.problem && !onShow.problem)) return "failed";
  return (await navigator.showRefresh(data)) ? "shown" : "replaced";
}
