// Runs in SSR. An island is a plain React component, which the browser hydrates by itself.
import { islands } from "virtual:fermata/islands";
import type { Job } from "../process/job.ts";
import { packet } from "../process/packet.ts";
import { noPage, PageContext } from "../shared/contexts.ts";
import { islandTree, type IslandComponent } from "../shared/Island.tsx";
import { asMarkup, InsertedHtml } from "./inserted-html.tsx";
import { withoutReactScripts } from "./script-hashes.ts";
import { prerenderWhole, renderAtOnce } from "./whole-html.ts";

/** Fermata.AspNetCore/Islands/IslandRenderer.cs writes it. The payload is their props, with a zero byte after each. */
export interface IslandsCall {
  islands: [name: string, idPrefix: string][];
}

const loaded = new Map<string, IslandComponent>();

/** Answers for each island as soon as it is ready, so that a slow one costs the view only itself. */
export async function renderIslands(job: Job, call: IslandsCall, payload: Buffer): Promise<void> {
  const props = payload.toString().split("\0");
  const ready: Buffer[] = [];
  const slow: Promise<Buffer>[] = [];
  for (const [index, [name, prefix]] of call.islands.entries()) {
    const record = renderIsland(job, index, loaded.get(name) ?? (await load(name)), props[index]!, prefix);
    if (record instanceof Promise) slow.push(record);
    else ready.push(record);
  }

  if (slow.length === 0) return job.reply.end(Buffer.concat(ready));
  if (ready.length > 0) job.reply.write(Buffer.concat(ready));
  await Promise.all(slow.map(async (record) => job.reply.write(await record)));
  job.reply.end();
}

/** One that cannot be loaded fails when it is rendered, and so fails alone. */
async function load(name: string): Promise<IslandComponent> {
  try {
    const Component = (await islands[name]?.())?.default;
    if (!Component) throw new Error(`islands/${name} has no default export.`);
    // In development an edit replaces it.
    if (!import.meta.env.DEV) loaded.set(name, Component);
    return Component;
  } catch (error) {
    return () => {
      throw error;
    };
  }
}

/** A line of JSON, with what libraries have inserted and the length of the HTML that follows. One that has failed has neither. */
function renderIsland(
  job: Job,
  index: number,
  Component: IslandComponent,
  props: string,
  prefix: string,
): Buffer | Promise<Buffer> {
  let inserted = new InsertedHtml();
  const element = () => (
    <PageContext value={{ ...noPage, insert: inserted.add }}>{islandTree(Component, props)}</PageContext>
  );
  function record(html: string): Buffer {
    const bytes = Buffer.from(withoutReactScripts(html));
    return packet([index, asMarkup(inserted.take()), bytes.length], bytes);
  }

  const html = renderAtOnce(Component, element(), prefix);
  if (html !== undefined) return record(html);

  inserted = new InsertedHtml();
  return prerenderWhole(job, element(), prefix)
    .then(record)
    .catch((error: unknown) => (job.report(error), packet([index, null, 0])));
}
