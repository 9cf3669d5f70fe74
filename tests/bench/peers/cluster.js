// Runs a server once for each core, on one port. Usage: node cluster.js SCRIPT ARGUMENTS…
import cluster from "node:cluster";
import { availableParallelism } from "node:os";

const [exec, ...args] = process.argv.slice(2);
cluster.setupPrimary({ exec, args });
const workers = Array.from({ length: availableParallelism() }, () => cluster.fork());
process.on("SIGTERM", () => workers.forEach((worker) => worker.process.kill("SIGKILL")));
