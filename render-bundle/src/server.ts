// Public: what server components and actions import.
import "server-only";

export type { User } from "./node/page-call.ts";
export { cookies, type CookieOptions, type Cookies } from "./server/cookies.ts";
export { keepPage, revalidatePath, revalidateTag, tag } from "./server/freshness.ts";
export { perRequest, type HoleOptions } from "./server/holes.tsx";
export { notFound, redirect } from "./server/interrupts.ts";
export { request, type PageRequest } from "./server/request.ts";
export { isDraft, variant } from "./server/variants.ts";
