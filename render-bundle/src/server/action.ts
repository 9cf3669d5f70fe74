// Runs in server components.
import { randomBytes } from "node:crypto";
import {
  createTemporaryReferenceSet,
  decodeAction,
  decodeFormState,
  decodeReply,
  loadServerAction,
} from "@vitejs/plugin-rsc/rsc/server.node";
import type { PageAddress, Visitor } from "../node/page-call.ts";
import { Interrupt, type Job } from "../process/job.ts";
import { packet } from "../process/packet.ts";
import { settings } from "../process/settings.ts";
import { nextTurn } from "../process/turn.ts";
import { buildField } from "../node/build-field.ts";
import { actionKey } from "../shared/action-key.ts";
import { renderFlight } from "./flight.ts";
import { withHeldFiles, type HeldFiles } from "./held-files.ts";
import { paced } from "./paced.ts";
import { Visit } from "./request.ts";
import { scopes, type Effects } from "./scope.ts";

/** Fermata.AspNetCore/Actions/ActionRunner.cs writes it. */
export interface ActionCall extends PageAddress {
  /** Absent for a form posted without JavaScript, which names its action in a field. */
  action?: string;
  contentType: string;
  held?: HeldFiles;
  /** The actions that the page imports. */
  allowed: string[];
  /** Whether a result that is not ready at once is sent as it comes. */
  mayStream: boolean;
  streamTimeoutMs: number;
  visitor: Visitor;
}

interface Body extends Pick<Response, "text" | "formData"> {
  isMultipart: boolean;
}

interface Invocation {
  /** Gives what the browser gets back: the return value, or a plain form's state. */
  run(): Promise<unknown>;
  temporaryReferences?: unknown;
}

/** Runs an action. Its cookies and invalidations hold even when it then fails. */
export async function runAction(job: Job, call: ActionCall, payload: Buffer): Promise<void> {
  const body = bodyOf(call, payload);
  const gate = new Gate(call.allowed);
  const decoding = call.action === undefined ? decodeForm(body, gate) : decodeCall(call.action, body, gate);
  const { run, temporaryReferences } = await decoding.finally(() => gate.requireAllAllowed());

  // The visitor has been told that it failed.
  if (job.reply.closed) return;

  const effects: Effects = { cookies: [], tags: [], paths: [], keepsPage: false };
  const visit = new Visit(call, job);
  const scope = { job, visit, effects, acting: true };
  const running = scopes.run(scope, run).finally(() => (scope.acting = false));
  // Past the deadline nobody waits for it, but how it ended still belongs in the log.
  running.catch(job.report);
  const result = job.race(running);
  const failed = await result.then(
    () => false,
    (error: unknown) => {
      job.report(error);
      return true;
    },
  );

  if (failed) return job.reply.end(packet({ ...effects, refusal: job.interrupt ?? job.failure }));

  const options = { temporaryReferences, identifierPrefix: randomBytes(4).toString("hex") };
  const flight = scopes.run({ job, visit }, renderFlight, paced(await result, job), job, options);
  await (call.mayStream ? Promise.race([flight.whole(), briefly()]) : flight.whole());
  const refusal = job.interrupt ?? job.failure;
  if (flight.hasEnded || refusal) return job.reply.end(packet({ ...effects, refusal }, flight.bytes));

  job.reply.write(packet({ ...effects, streams: true }));
  job.extend(call.streamTimeoutMs);
  flight.on("data", (chunk) => job.reply.write(chunk));
  flight.keepNoMore();
  flight.on("end", () => job.reply.end());
}

function bodyOf({ contentType, held }: ActionCall, payload: Buffer): Body {
  const body = new Response(payload as Uint8Array<ArrayBuffer>, { headers: { "content-type": contentType } });
  return {
    isMultipart: contentType.startsWith("multipart/form-data"),
    text: () => body.text(),
    formData: async () => withHeldFiles(await body.formData(), held),
  };
}

/** Long enough for React to write what waits for nothing. */
async function briefly(): Promise<void> {
  for (let turn = 0; turn < 3; turn++) await nextTurn();
}

/** Sees each action that a post names, also as an argument, before React loads it. */
class Gate {
  readonly #allowed: string[];
  #hasMetOther = false;

  constructor(allowed: string[]) {
    this.#allowed = allowed;
  }

  readonly onServerReference = ({ id, name }: { id: string; name: string }): void => {
    this.#hasMetOther ||= !this.#allowed.includes(actionKey(`${id}#${name}`));
    this.requireAllAllowed();
  };

  /** React may have swallowed the first error. */
  requireAllAllowed(): void {
    if (this.#hasMetOther) throw new Interrupt({ kind: "unknownAction" });
  }
}

async function decodeCall(id: string, body: Body, gate: Gate): Promise<Invocation> {
  const [file = "", name = ""] = id.split("#");
  gate.onServerReference({ id: file, name });
  const action: unknown = await loadServerAction(id).catch(refuse("unknownAction"));
  if (typeof action !== "function" || !("$$id" in action)) throw new Interrupt({ kind: "unknownAction" });

  const temporaryReferences = createTemporaryReferenceSet();
  const args = await (body.isMultipart ? body.formData() : body.text())
    .then((reply) => decodeReply(reply, { temporaryReferences }, gate))
    .catch(refuse("badBody"));
  if (!Array.isArray(args)) throw new Interrupt({ kind: "badBody" });
  return { run: async () => (await action(...args)) as unknown, temporaryReferences };
}

async function decodeForm(body: Body, gate: Gate): Promise<Invocation> {
  const form = await body.formData().catch(refuse("badBody"));
  if ((form.get(buildField) ?? settings.build) !== settings.build) throw new Interrupt({ kind: "otherBuild" });

  const action = await Promise.resolve(form)
    .then((fields) => decodeAction(fields, gate))
    .catch(refuse("unknownAction"));
  if (!action) throw new Interrupt({ kind: "unknownAction" });
  return { run: async () => decodeFormState(await action(), form, gate) };
}

function refuse(kind: "unknownAction" | "badBody"): () => never {
  return () => {
    throw new Interrupt({ kind });
  };
}
