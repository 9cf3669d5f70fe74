// Runs in server components.
import { settings } from "../process/settings.ts";
import { currentEffects, currentScope } from "./scope.ts";

const { maxTagLength, maxPathLength } = settings;

/**
 * Tags the shell being made, or a live page, for `revalidateTag`. Elsewhere it does nothing, so data functions can always call it.
 * @example
 * tag("products", `product-${id}`);
 */
export function tag(...names: string[]): void {
  const scope = currentScope();
  const tags = scope?.shell?.tags ?? scope?.liveTags;
  for (const name of names.map(checkedTag)) tags?.add(name);
}

/**
 * In an action: every shell with this tag is made anew on its next visit, on every instance.
 * @example
 * revalidateTag("products");
 */
export function revalidateTag(name: string): void {
  currentEffects("revalidateTag()").tags.push(checkedTag(name));
}

/**
 * In an action: the shell at this path, or every shell of a route, is made anew on its next visit.
 * @example
 * revalidatePath("/products/7");
 * revalidatePath("/products/[id]");
 */
export function revalidatePath(path: string): void {
  if (typeof path !== "string" || !path.startsWith("/") || path.length > maxPathLength) {
    throw new Error(`A path starts with "/" and has at most ${maxPathLength} characters: ${JSON.stringify(path)}.`);
  }
  currentEffects("revalidatePath()").paths.push(path.toWellFormed());
}

function checkedTag(name: string): string {
  if (typeof name !== "string" || /^[\s\u0085]*$/.test(name) || name.length > maxTagLength) {
    throw new Error(`A tag is a string of 1 to ${maxTagLength} characters: ${JSON.stringify(name)}.`);
  }
  return name.toWellFormed();
}

/**
 * In an action: the page is not brought up to date afterwards. For one that changes nothing on show.
 * @example
 * export async function saveDraft(text: string) { keepPage(); await Drafts.save(text); }
 */
export function keepPage(): void {
  currentEffects("keepPage()").keepsPage = true;
}
