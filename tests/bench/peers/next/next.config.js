import path from "node:path";

export default { cacheComponents: true, turbopack: { root: path.dirname(import.meta.dirname) } };
