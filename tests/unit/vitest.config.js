import { fermata } from "@fermata/react/vitest";

export default { plugins: [fermata({ app: "../../render-bundle/app" })], cacheDir: "../../.fermata/vitest" };
