// Public: the plugin for vitest.config.ts.
export { fermata } from "./testing/plugin.ts";
