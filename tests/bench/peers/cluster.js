// Runs a server once for each core, on one port. Usage: node cluster.js SCRIPT ARGUMENTS…
import cluster from "node:cluster";
import { availableParallelism } from "node:os";

const [exec, ...args] = process.argv.slice(2);
// While it is another server's turn, V8 would shrink the idle heap, and the next seconds would be a quarter slower.
cluster.setupPrimary({ exec, args, execArgv: ["--no-memory-reducer"] });
const workers = Array.from({ length: availableParallelism() }, () => cluster.fork());
process.on("SIGTERM", () => workers.forEach((worker) => worker.process.kill("SIGKILL")));
