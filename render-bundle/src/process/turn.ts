// Runs in a pool process.

let coming: Promise<void> | undefined;

/** Resolves when all that needs no I/O has run. Those who wait go on together, and so share a write to the worker. */
export function nextTurn(): Promise<void> {
  return (coming ??= new Promise((resolve) => {
    setImmediate(() => {
      coming = undefined;
      resolve();
    });
  }));
}
