// Runs in server components.
import type { PageCall } from "../node/page-call.ts";
import { Interrupt, type Job } from "../process/job.ts";
import { packet } from "../process/packet.ts";
import { settings } from "../process/settings.ts";
import { nextTurn } from "../process/turn.ts";
import { devErrorPage } from "../node/dev-error-page.ts";
import { FlightFeed } from "../node/flight-feed.ts";
import { withoutBase } from "../shared/path-base.ts";
import { ErrorUi } from "../shared/references.ts";
import type { PageHead } from "../shared/types.ts";
import { renderFlight } from "./flight.ts";
import { holeElements } from "./holes.tsx";
import { withEnding } from "./live.tsx";
import { Visit } from "./request.ts";
import { pageTree } from "./routes.tsx";
import { scopes } from "./scope.ts";
import { addShell, findShell, type Shell } from "./shell-cache.ts";
import { loadSsr, type Ssr } from "./ssr.ts";
import { stylesOf } from "./styles.ts";
import { variantMark } from "./variants.ts";

export async function renderPage(job: Job, call: PageCall, payload: Buffer): Promise<void> {
  const ssr = await loadSsr();
  const scope = { job, visit: new Visit(call, job), liveTags: call.live ? new Set<string>() : undefined };
  if (call.shell === undefined) return scopes.run(scope, renderWithoutShell, job, call, ssr);

  const shell = findShell(call.shell) ?? (payload.length > 0 && addShell(call.shell, payload, ssr));
  if (!shell) throw new Interrupt({ kind: "unknownShell" });
  return scopes.run(scope, renderHoles, job, call, ssr, shell);
}

async function renderHoles(job: Job, call: PageCall, ssr: Ssr, shell: Shell): Promise<void> {
  const model: unknown[] = holeElements(shell.holes);
  if (shell.servesRoute) {
    model.push(call.params);
    // As the browser will spell it when it hydrates.
    call.pathname = withoutBase(new URL(call.visitor.url).pathname);
  }
  const holes = pageFlight(model, job, "h");
  if (call.mode === "data") return sendData(job, holes);

  const writer = new ssr.DocumentWriter(job, call.nonce, call.mode === "resume" ? shell : undefined);
  // React would otherwise suspend on each hole that is ready at once, and then render its way there again.
  await nextTurn();
  if (call.mode === "resume") return ssr.resumeHtml(writer, call, shell.tree, holes, shell.postponed);
  return ssr.streamHtml(writer, call, headOf(job, call, shell.styles), FlightFeed.of(shell.tree.flight), holes);
}

async function renderWithoutShell(job: Job, call: PageCall, ssr: Ssr): Promise<void> {
  const { digest } = call;
  if (import.meta.env.DEV && digest) return void job.reply.end(devErrorPage(digest, call.nonce));

  const model = await pageTree(call, digest === undefined ? undefined : <ErrorUi digest={digest} hole={false} />);
  const head = headOf(job, call, await stylesOf(call.route));
  if (call.mode === "data") {
    job.reply.write(packet(head));
    return sendData(job, pageFlight(model, job));
  }
  const writer = new ssr.DocumentWriter(job, call.nonce);
  const tree = pageFlight(model, job);
  // Preload hints reach the document's head only if they are in the feed when the render first reads it.
  await nextTurn();
  return ssr.streamHtml(writer, call, head, tree);
}

function pageFlight(model: unknown, job: Job, identifierPrefix?: string): FlightFeed {
  const flight = renderFlight(model, job, { identifierPrefix });
  const tags = scopes.getStore()?.liveTags;
  return tags ? withEnding(flight, job, tags) : flight;
}

function headOf(job: Job, { pathname, params, actions, shell }: PageCall, styles: string[]): PageHead {
  return { build: settings.build, pathname, params, styles, actions, variant: variantMark(job), base: job.base, shell };
}

function sendData({ reply }: Job, flight: FlightFeed): void {
  flight.on("data", (chunk) => reply.write(chunk));
  flight.on("end", () => reply.end());
}
