// Runs in unit tests, as "@fermata/react/server". All is the real code, but that no shell is made.
export { cookies } from "../server/cookies.ts";
export { keepPage, revalidatePath, revalidateTag, tag } from "../server/freshness.ts";
export { notFound, redirect } from "../server/interrupts.ts";
export { request } from "../server/request.ts";
export { isDraft, variant } from "../server/variants.ts";

export function perRequest<Component>(_: string, Component: Component): Component {
  return Component;
}
