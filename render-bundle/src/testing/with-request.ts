// Runs in unit tests.
import type { User } from "../node/page-call.ts";
import { Interrupt, type Job } from "../process/job.ts";
import { Visit } from "../server/request.ts";
import { scopes } from "../server/scope.ts";
import type { Params } from "../shared/types.ts";

export interface TestRequest {
  /** Default: "/". */
  url?: string;
  params?: Params;
  cookies?: Record<string, string>;
  headers?: Record<string, string>;
  /** Default: nobody is signed in. */
  user?: Partial<User> | null;
  items?: Record<string, unknown>;
  variant?: Record<string, string>;
}

/**
 * Runs an action or a render as part of a request. If that calls `redirect("/a")` or `notFound()`, it rejects with an error
 * whose message is "redirect: /a" or "notFound".
 * @example
 * await withRequest({ user: { name: "Ada" } }, () => addComment(form));
 */
export async function withRequest<T>(request: TestRequest, run: () => T): Promise<Awaited<T>> {
  const { url = "/", params = {}, cookies = {}, headers = {}, user, items, variant } = request;
  const visitor = {
    url: new URL(url, "http://localhost").href,
    headers,
    cookie: Object.entries(cookies)
      .map(([name, value]) => `${name}=${encodeURIComponent(value)}`)
      .join("; "),
    user: user ? { name: null, roles: [], claims: {}, ...user } : undefined,
    items,
  };
  const job = { route: url, variant, signal: new AbortController().signal, reply: { closed: false } } as Job;
  const effects = { cookies: [], tags: [], paths: [], keepsPage: false };

  try {
    return await scopes.run({ job, visit: new Visit({ visitor, params }, job), effects }, run);
  } catch (error) {
    if (!(error instanceof Interrupt)) throw error;
    const { refusal } = error;
    throw new Error(refusal.kind === "redirect" ? `redirect: ${refusal.location}` : refusal.kind, { cause: error });
  }
}
