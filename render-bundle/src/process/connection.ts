// Runs in a pool process: the one connection from the worker, which all calls share.
import { createServer, type Socket } from "node:net";
import { format } from "node:util";
import type { Work } from "./blame.ts";
import { frameHeader, frameReader, kinds, type Kind } from "./frames.ts";
import { lineLength } from "./line.ts";
import { log, type LogSource } from "./log.ts";
import { unpack } from "./packet.ts";
import { Reply } from "./reply.ts";
import { settings } from "./settings.ts";

/** Fermata.AspNetCore/Protocol/NodeCall.cs writes it. */
export interface Call extends LogSource, Work {
  /** When the render must end, in Unix milliseconds. It includes any time spent waiting for this process. */
  deadline: number;
  /** The values that the site's shells vary by, if it has declared any. */
  variant?: Record<string, string>;
  /** The request's path base, if it is not the setting's. */
  pathBase?: string;
  /** Whether the worker wants the times of holes and fetches. */
  isTraced?: boolean;
}

export type CallHandler = (call: Call, payload: Buffer, reply: Reply) => void;

export function listen(handle: CallHandler): void {
  createServer((socket) => serve(socket, handle)).listen(settings.socket);
}

function serve(socket: Socket, handle: CallHandler): void {
  // Not a Map: its outgrown tables keep deleted entries, and so every render, alive until a full collection.
  const replies: Record<number, Reply> = {};
  let outgoing: Uint8Array[] = [];

  function send(kind: Kind, id: number, payload: Uint8Array): void {
    // A write costs as much as a small hole, so renders that finish together share one.
    if (outgoing.length === 0) process.nextTick(flush);
    outgoing.push(frameHeader(kind, id, payload.length), payload);
    if (kind === kinds.end || kind === kinds.refusal || kind === kinds.break) delete replies[id];
  }

  function flush(): void {
    socket.write(Buffer.concat(outgoing));
    outgoing = [];
  }

  function begin(id: number, packet: Buffer): void {
    const [call, payload] = unpack<Call>(packet);
    const reply = new Reply((kind, bytes) => send(kind, id, bytes));
    replies[id] = reply;
    if (call.operation === "vitals") reply.end(`${process.memoryUsage.rss()} ${lineLength}`);
    else handle(call, payload, reply);
  }

  function receive(kind: Kind, id: number, payload: Buffer): void {
    if (kind === kinds.call) return begin(id, payload);
    const reply = replies[id];
    if (kind === kinds.more) return reply?.allow(payload.readUInt32LE());
    if (kind === kinds.result) return reply?.calls.settle(payload);
    delete replies[id];
    reply?.cancel();
  }

  socket.on(
    "data",
    frameReader((kind, id, payload) => {
      try {
        receive(kind, id, payload);
      } catch (error) {
        // The frames around it are other visitors'.
        log("error", format("A call failed:", error));
        replies[id]?.cancel();
        send(kinds.break, id, new Uint8Array());
      }
    }),
  );
  // The worker is gone, which the lifeline deals with.
  socket.on("error", () => {});
}
