// Runs in the browser.
import { createTemporaryReferenceSet, encodeReply } from "@vitejs/plugin-rsc/browser";
import { dataType } from "../shared/data-url.ts";
import { homeOf } from "./action-homes.ts";
import { ByteReader } from "./byte-reader.ts";
import { readPage, type FetchedPage, type Known } from "./fetch-page.ts";
import { FlightInput } from "./flight.ts";
import { loadDocument } from "./leaving.ts";
import type { BrowserNavigator } from "./navigator.ts";

/** Opens an answer. Fermata.AspNetCore/Actions/ActionAnswer.cs writes it. */
interface AnswerHead {
  /** Absent for a result that streams, and so takes all the rest. */
  resultLength?: number;
  /** Whether the page's data follows the result. */
  hasPage: boolean;
  keepsPage: boolean;
}

const otherBuild = 409;
const beforeAnyChoice = -1;

/** A tab's actions run in order, so that each sees the cookies that the one before has set. */
let lastAnswered: Promise<unknown> = Promise.resolve();

/** For each action, its latest result, and the state of the form from before the first of its results. */
const forms = new Map<string, { latest: unknown; initial: unknown }>();

/** Runs a server action, and brings the page up to date. React shows both together. */
export async function callAction(navigator: BrowserNavigator, id: string, args: unknown[]): Promise<unknown> {
  const { url, isLeft } = homeOf(id);
  // As for one that began before the latest navigation: it has no say in where the visitor is.
  const choices = isLeft ? beforeAnyChoice : navigator.choices;
  const poster = navigator.posters.get(args.at(-1) as object);
  const temporaryReferences = createTemporaryReferenceSet();
  const encoding = encodeReply(args, { temporaryReferences });
  // It may fail before its turn has come, and is reported then.
  encoding.catch(() => {});
  const answer = lastAnswered.then(async () => {
    const body = await encoding;
    const { known, changes } = navigator;
    return { known, changes, response: await (poster ?? fetch)(url.href, requestFor(id, body, known, isLeft)) };
  });
  lastAnswered = answer.catch(() => {});
  const { known, changes, response } = await answer;
  const isLatest = navigator.answered(changes);

  // useActionState passes its state just before the form. Without JavaScript, a redirect would bring the first state back.
  const state = args.at(-1) instanceof FormData ? args.at(-2) : undefined;
  const form = forms.get(id);
  const initial = form && form.latest === state ? form.initial : state;

  // A real redirect comes from middleware, such as a sign-in that has run out.
  if (!isLeft && (response.status === otherBuild || response.type === "opaqueredirect")) {
    if (choices !== navigator.choices) return initial;
    await loadDocument({ url });
    return initial;
  }
  if (!response.ok) throw await failureOf(response);

  const redirect = response.headers.get("fermata-redirect") ?? undefined;
  const notFound = response.headers.has("fermata-not-found");
  const { result, page, keepsPage } =
    (redirect ?? notFound) ? { result: initial } : await read(response, url, known, temporaryReferences);
  forms.set(id, { latest: result, initial });
  if (keepsPage) return result;
  // The action has run, so a failed refresh must not look like a failed action. A reload would lose a useSubmit form's input.
  await navigator
    .acted(choices, { redirect, notFound, page: isLatest() ? page : undefined })
    .catch(() => poster ?? location.reload());
  return result;
}

function requestFor(id: string, body: BodyInit, { build, shell = "none" }: Known, isLeft: boolean): RequestInit {
  const headers = {
    accept: dataType,
    "fermata-action": encodeURIComponent(id),
    "fermata-build": build,
    "fermata-shell": shell,
    ...(isLeft && { "fermata-part": "result" }),
  };
  return { method: "POST", headers, body, redirect: "manual" };
}

async function failureOf(response: Response): Promise<Error> {
  const digest = response.headers.get("fermata-digest");
  const error = new Error(`The action failed with status ${response.status}: ${await response.text()}`);
  return Object.assign(error, digest && { digest: decodeURIComponent(digest) });
}

async function read(
  response: Response,
  url: URL,
  known: Known,
  temporaryReferences: unknown,
): Promise<{ result: unknown; page?: FetchedPage; keepsPage?: boolean }> {
  const reader = new ByteReader(response.body!);
  const head = await reader.jsonLine<AnswerHead>();
  if (!head) throw new Error("The action's answer ended early.");
  const result = new FlightInput<unknown>({ temporaryReferences });
  const copied = reader.copy(result.push, head.resultLength).then(
    () => result.end(),
    (error: unknown) => result.fail(error),
  );
  const page = head.hasPage ? await copied.then(() => readPage(reader, url, known)).catch(() => undefined) : undefined;
  const value = await result.value;
  if (head.resultLength === undefined) cancelWhenLeft(value, () => reader.cancel());
  return { result: value, page, keepsPage: head.keepsPage };
}

/** React's streams tell nobody when a loop over them is left, so the server would go on. */
function cancelWhenLeft(result: unknown, cancel: () => void): void {
  const isPlain =
    result instanceof Object && Object.getPrototypeOf(result) === Object.prototype && !(Symbol.asyncIterator in result);
  const parts: unknown[] = isPlain ? Object.values(result) : [result];
  const pending = parts.filter((part) => part instanceof Object && (Symbol.asyncIterator in part || "then" in part));
  let open = pending.length;
  for (const part of pending as AsyncIterable<unknown>[]) {
    const iterate = part[Symbol.asyncIterator]?.bind(part);
    if (!iterate) continue;
    part[Symbol.asyncIterator] = () => {
      const iterator = iterate();
      return {
        next: () => iterator.next(),
        async return(value: unknown) {
          if (--open === 0) cancel();
          return { done: true, value };
        },
      };
    };
  }
}
