// The entry of a pool process. The worker passes its settings in the environment.
import { tuneCollector } from "../process/collector.ts";
import { listen } from "../process/connection.ts";
import { holdLifeline } from "../process/lifeline.ts";

const oldestNode = 22;
if (Number.parseInt(process.versions.node) < oldestNode) {
  console.error(`Node ${process.versions.node} is too old: Fermata needs ${oldestNode} or later.`);
  process.exit(1);
}

holdLifeline();
const { handle, loadApp } = await import("./entry.ts");
await loadApp();
tuneCollector();
listen(handle);
