// Runs in server components.
import { createHash } from "node:crypto";
import type { PageAddress } from "../node/page-call.ts";
import type { Job } from "../process/job.ts";
import { packet } from "../process/packet.ts";
import { settings } from "../process/settings.ts";
import { renderFlight } from "./flight.ts";
import type { RecordedHole } from "./holes.tsx";
import { hasOneShell, loadRoute, pageTree } from "./routes.tsx";
import { scopes } from "./scope.ts";
import type { ShellState } from "./shell-cache.ts";
import { loadSsr } from "./ssr.ts";
import { stylesOf } from "./styles.ts";
import { variantMark } from "./variants.ts";

/** Makes a shell. After any error, inside a Suspense boundary or not, there is none. */
export async function prerender(job: Job, address: PageAddress): Promise<void> {
  const tags = new Set<string>();
  const recorded: RecordedHole[] = [];
  const flight = await scopes.run({ job, shell: { tags, holes: recorded } }, async () =>
    renderFlight(await pageTree(address), job).whole(),
  );
  const holes = await scopes.run({ job, shell: { tags } }, () =>
    Promise.all(recorded.map((hole, index) => storeHole(hole, index, job))),
  );
  if (job.interrupt ?? job.failure) return job.refuse();

  const ssr = await loadSsr();
  const { pathname } = address;
  const params = hasOneShell(address.route, (await loadRoute(address.route)).exports) ? undefined : address.params;
  const variant = variantMark(job);
  const styles = await stylesOf(address.route);
  const { prelude, postponed, link, inserted, hasHoles } = await ssr.prerenderHtml(
    job,
    flight,
    { pathname, params, styles },
    holes.length > 0 || !params,
  );
  if (job.interrupt ?? job.failure) return job.refuse();

  const state = packet({ holes, postponed, inserted } satisfies ShellState);
  const id = createHash("sha256")
    .update(packet([settings.build, pathname, styles, variant, job.base], flight, prelude, state))
    .digest("base64url")
    .slice(0, 22);
  const head = {
    build: settings.build,
    pathname,
    params,
    styles,
    actions: address.actions,
    variant,
    base: job.base,
    shell: id,
  };
  const { html, scripts } = await ssr.shellDocument(job, head, prelude, flight, hasHoles);
  const data = packet({ ...head, treeLength: flight.length }, flight);

  const lengths = { htmlLength: html.length, dataLength: data.length };
  job.reply.end(packet({ id, hasHoles, tags: [...tags], link, scripts, ...lengths }, html, data, state));
}

async function storeHole(
  { name, file, props }: RecordedHole,
  index: number,
  job: Job,
): Promise<ShellState["holes"][number]> {
  if (Object.keys(props).length === 0) return { name };
  const onError = (error: unknown): string =>
    job.report(
      error instanceof Error && /cannot be passed|can be passed/.test(error.message)
        ? new Error(
            `The hole "${name}" (${file}) was given a prop that cannot be stored with the shell. Pass data, ` +
              `JSX or a server action, not a function or a class instance.${/\n.*/s.exec(error.message)?.[0] ?? ""}`,
          )
        : error,
    );
  return {
    name,
    props: (await renderFlight({ ...props }, job, { onError, identifierPrefix: `p${index}` }).whole()).toString(
      "base64",
    ),
  };
}
