// Runs in server components.
import type { Job } from "../process/job.ts";
import type { Spans } from "../process/spans.ts";
import { scopes } from "./scope.ts";

type FetchArguments = Parameters<typeof fetch>;

/** In a render that is traced, each fetch is a span, and the server that it asks joins the trace. */
export function traceFetches(): void {
  const plainFetch = fetch;

  function fetchInSpan(job: Job, spans: Spans, ...[input, options]: FetchArguments): Promise<Response> {
    const request = input instanceof Request ? input : undefined;
    const url = URL.parse(request?.url ?? String(input));
    if (!url?.protocol.startsWith("http")) return plainFetch(input, options);

    // Without the query, which may hold a key.
    const method = (options?.method ?? request?.method ?? "GET").toUpperCase();
    const span = spans.begin("fetch", `${method} ${url.origin}${url.pathname}`);
    return spans.run(span, async () => {
      const headers = new Headers(options?.headers ?? request?.headers);
      const traceparent = await traceparentOf(job, spans);
      if (traceparent && !headers.has("traceparent")) headers.set("traceparent", traceparent);

      const response = await plainFetch(input, { ...options, headers }).catch((error: unknown) => {
        spans.fail(span, error instanceof Error ? error.name : "Error");
        throw error;
      });
      if (response.status >= 400) spans.fail(span, `Status ${response.status}`);
      return response;
    });
  }

  globalThis.fetch = (input, options) => {
    const job = scopes.getStore()?.job;
    return job?.spans && !job.reply.closed ? fetchInSpan(job, job.spans, input, options) : plainFetch(input, options);
  };
}

/** Only .NET knows a span's id. */
async function traceparentOf(job: Job, spans: Spans): Promise<string> {
  spans.announceCall();
  const answer = await job.reply.calls.make("#traceparent", "").answer;
  return "json" in answer ? answer.json : "";
}
