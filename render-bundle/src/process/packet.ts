// Runs in a pool process. A packet is one line of JSON and then raw bytes; docs/architecture.md has the protocol.
import type { IncomingMessage } from "node:http";

export function packet(head: object, ...parts: Uint8Array[]): Buffer {
  return Buffer.concat([Buffer.from(`${JSON.stringify(head)}\n`), ...parts]);
}

export function unpack<Head>(bytes: Buffer): [head: Head, payload: Buffer] {
  const newline = bytes.indexOf(10);
  return [JSON.parse(bytes.toString("utf8", 0, newline)) as Head, bytes.subarray(newline + 1)];
}

export function readBody(request: IncomingMessage, onBody: (body: Buffer) => void): void {
  const chunks: Buffer[] = [];
  request.on("data", (chunk: Buffer) => chunks.push(chunk));
  request.on("end", () => onBody(chunks.length === 1 && chunks[0] ? chunks[0] : Buffer.concat(chunks)));
}
