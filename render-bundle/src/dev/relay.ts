// The pool's process under `npm run dev`. It only leads to the Vite in keeper.ts, which so outlasts each restart of .NET.
import { once } from "node:events";
import { connect, createServer, type Socket } from "node:net";
import { setTimeout } from "node:timers/promises";
import { holdLifeline } from "../process/lifeline.ts";
import { settings } from "../process/settings.ts";

// infra/cli/Running/KeptVite.cs sets it.
const { socket } = JSON.parse(process.env.FERMATA_DEV ?? "") as { socket: string };

async function reach(address: string): Promise<Socket> {
  for (;;) {
    const attempt = connect(address);
    const isConnected = await once(attempt, "connect").then(Boolean, () => false);
    if (isConnected) return attempt.on("error", () => {});
    await setTimeout(50);
  }
}

holdLifeline();
const link = await reach(`${socket}-link`);
link.on("close", () => process.exit(1)).pipe(process.stdout);
link.write(`${JSON.stringify(process.env)}\n`);

// The pool takes a process that listens for ready.
const vite = await reach(socket);
createServer((worker) =>
  worker
    .on("error", () => {})
    .pipe(vite)
    .pipe(worker),
).listen(settings.socket);
