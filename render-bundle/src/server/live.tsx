// Runs in server components. A live page has one more hole, whose component gets the page's token.
// The token names all that the render has read, so it is the last row of Flight, and React cannot be the one to write it.
import { randomUUID } from "node:crypto";
import { Suspense, type ReactNode } from "react";
import { FlightFeed } from "../node/flight-feed.ts";
import type { Job } from "../process/job.ts";
import { endingRow, type Ending } from "../shared/live-ending.ts";
import { defineHole } from "./holes.tsx";

/** Stands in Flight where the promise of that row belongs. No visitor ever sees it, so no text of theirs can hold it. */
const placeholder = randomUUID();

const Follower = defineHole("Fermata", "fermata:live", async () => {
  // Only now, or its script would be part of what every page loads.
  const { Live } = await import("../shared/Live.tsx");
  return <Live ending={placeholder as unknown as Promise<Ending>} />;
});

export function liveHole(pathname: string): ReactNode {
  return (
    <Suspense key={`live ${pathname}`}>
      <Follower />
    </Suspense>
  );
}

/** @param tags Filled by the render. */
export function withEnding(flight: FlightFeed, job: Job, tags: Set<string>): FlightFeed {
  const feed = new FlightFeed();
  flight.on("data", (chunk) => feed.push(chunk.includes(placeholder) ? withPromise(chunk) : chunk));
  flight.on("end", async () => {
    feed.push(Buffer.from(`${endingRow}:${JSON.stringify(await endingOf(job, tags))}\n`));
    feed.end();
  });
  job.onOverdue(() => feed.end());
  return feed;
}

/** Latin-1 keeps the chunk's binary rows as they are. */
function withPromise(chunk: Buffer): Buffer {
  return Buffer.from(
    chunk.toString("latin1").replaceAll(placeholder, () => `$@${endingRow}`),
    "latin1",
  );
}

/** Fermata.AspNetCore/Live/LiveRender.cs answers. */
async function endingOf(job: Job, tags: Set<string>): Promise<Ending> {
  if (job.interrupt) return { problem: job.interrupt.kind === "notFound" ? "gone" : "refused" };
  if (job.failure) return { problem: "failed" };

  const answer = await job.reply.calls.make("#live", JSON.stringify([...tags])).answer;
  return { token: "json" in answer ? (JSON.parse(answer.json) as string) : "" };
}
