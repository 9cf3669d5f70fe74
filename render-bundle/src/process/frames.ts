// Runs in a pool process. Fermata.AspNetCore/Protocol/Frame.cs is its twin; docs/architecture.md has the protocol.

export const kinds = {
  call: 1,
  more: 2,
  cancel: 3,
  head: 4,
  data: 5,
  end: 6,
  refusal: 7,
  break: 8,
  invoke: 9,
  result: 10,
  span: 11,
} as const;

export type Kind = (typeof kinds)[keyof typeof kinds];

/** How many bytes of a reply may be on their way before the worker asks for more. */
export const windowBytes = 256 * 1024;

const headerBytes = 9;

export function frameHeader(kind: Kind, call: number, length: number): Buffer {
  const header = Buffer.allocUnsafe(headerBytes);
  header.writeUInt32LE(length, 0);
  header.writeUInt32LE(call, 4);
  header[8] = kind;
  return header;
}

/** Gives a function that takes bytes, cut anywhere, and hands on each frame once it is whole. */
export function frameReader(onFrame: (kind: Kind, call: number, payload: Buffer) => void): (chunk: Buffer) => void {
  let held: Buffer[] = [];
  let missing = headerBytes;

  return (chunk) => {
    held.push(chunk);
    missing -= chunk.length;
    if (missing > 0) return;

    let bytes = held.length === 1 ? chunk : Buffer.concat(held);
    for (;;) {
      const end = headerBytes + (bytes.length < headerBytes ? 0 : bytes.readUInt32LE(0));
      missing = end - bytes.length;
      if (missing > 0) break;
      onFrame(bytes[8] as Kind, bytes.readUInt32LE(4), bytes.subarray(headerBytes, end));
      bytes = bytes.subarray(end);
    }
    held = bytes.length > 0 ? [bytes] : [];
  };
}
