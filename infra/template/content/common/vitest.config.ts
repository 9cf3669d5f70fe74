import { fermata } from "@fermata/react/vitest";
import { defineConfig } from "vitest/config";

export default defineConfig({ plugins: [fermata()], test: { include: ["{app,tests}/**/*.test.{ts,tsx}"] } });
