// Runs in `npm run dev`.
import { EventEmitter } from "node:events";

/** .NET has stopped, and has started again. */
export const appEvents = new EventEmitter<{ gone: []; back: [] }>();
