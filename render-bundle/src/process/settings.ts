// Runs in a pool process. Fermata.AspNetCore/Pool/NodeLauncher.cs sets these.

export const readSettings = () => ({
  socket: process.env.FERMATA_SOCKET ?? "",
  /** The pool's private temporary folder. */
  folder: process.env.FERMATA_FOLDER ?? "",
  build: process.env.FERMATA_BUILD ?? "",
  renderTimeoutMs: Number(process.env.FERMATA_RENDER_TIMEOUT_MS),
  maxCallBytes: Number(process.env.FERMATA_MAX_CALL_BYTES),
  maxTagLength: Number(process.env.FERMATA_MAX_TAG),
  maxPathLength: Number(process.env.FERMATA_MAX_PATH),
  csp: process.env.FERMATA_CSP === "True",
  shellCacheBytes: Number(process.env.FERMATA_SHELL_CACHE_BYTES),
});

export const settings = readSettings();
