// Started by `npm run dev`, for as long as that runs. It becomes Vite once the first relay.ts has told it the app's settings.
import { createServer, type Socket } from "node:net";
import { createInterface } from "node:readline";
import { holdLifeline } from "../process/lifeline.ts";
import { readSettings, settings } from "../process/settings.ts";
import { appEvents } from "./app-events.ts";

type Variables = Record<string, string | undefined>;

const own = { FERMATA_SOCKET: settings.socket, FERMATA_FOLDER: settings.folder };
let relay: Socket | undefined;
let firstSettings: string | undefined;

function settingsIn(variables: Variables): string {
  const entries = Object.entries({ ...variables, ...own }).filter(([name]) => name.startsWith("FERMATA_"));
  return JSON.stringify(entries.toSorted());
}

async function adopt(link: Socket, variables: Variables): Promise<void> {
  relay = link.on("close", () => appEvents.emit("gone"));
  if (firstSettings !== undefined) {
    // Vite cannot change its base. The command starts another.
    if (settingsIn(variables) !== firstSettings) process.exit(0);
    return void appEvents.emit("back");
  }

  firstSettings = settingsIn(variables);
  Object.assign(process.env, variables, own);
  Object.assign(settings, readSettings());
  await import("./server.ts");
}

// Logs go through the worker, as in production.
const write = process.stdout.write.bind(process.stdout);
process.stdout.write = (text: string | Uint8Array) => (relay?.writable ? relay.write(text) : write(text));

holdLifeline();
createServer((link) => {
  link.on("error", () => {});
  createInterface(link)
    .on("error", () => {})
    .once("line", (line) => void adopt(link, JSON.parse(line) as Variables));
}).listen(`${settings.socket}-link`);
