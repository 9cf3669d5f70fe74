// The entry of a pool process. The worker passes its settings in the environment.
import { createServer } from "node:http";
import { holdLifeline } from "./lifeline.ts";
import { settings } from "./settings.ts";

const oldestNode = 22;
if (Number.parseInt(process.versions.node) < oldestNode) {
  console.error(`Node ${process.versions.node} is too old: Fermata needs ${oldestNode} or later.`);
  process.exit(1);
}

holdLifeline();
const { handle, loadApp } = await import("../server/entry.ts");
await loadApp();

// The worker closes connections, and has deadlines of its own.
createServer({ keepAliveTimeout: 0, requestTimeout: 0 }, handle).listen(settings.socket);
