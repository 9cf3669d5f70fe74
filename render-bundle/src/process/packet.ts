// Runs in a pool process. A packet is one line of JSON and then raw bytes; docs/architecture.md has the protocol.

export function packet(head: object, ...parts: Uint8Array[]): Buffer {
  return Buffer.concat([Buffer.from(`${JSON.stringify(head)}\n`), ...parts]);
}

export function unpack<Head>(bytes: Buffer): [head: Head, payload: Buffer] {
  const newline = bytes.indexOf(10);
  return [JSON.parse(bytes.toString("utf8", 0, newline)) as Head, bytes.subarray(newline + 1)];
}
