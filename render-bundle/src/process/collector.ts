// Runs in a pool process.
import { setFlagsFromString } from "node:v8";

/**
 * Suits the garbage collector to renders. Call it when the app has loaded: with these flags, V8 refuses the code that
 * Node has compiled ahead for its own modules, which makes a start a quarter slower.
 */
export function tuneCollector(): void {
  // The other cores are the worker's, and a helper thread that has to wait for one holds up the collection.
  setFlagsFromString("--no-parallel-scavenge");
  // Renders that wait together make V8 take their objects for long-lived, and put all later ones into old space.
  setFlagsFromString("--no-allocation-site-pretenuring");
}
