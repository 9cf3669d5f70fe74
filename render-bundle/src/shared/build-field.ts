// Runs in server components and SSR.

/** Tells which build a plain form came from. React keeps fields that start with $ACTION_ from the action. */
export const buildField = "$ACTION_BUILD";

const actionField = /<input type="hidden" name="\$ACTION_(?:ID|REF)_/g;

export function withBuildField(html: Buffer, build: string): Buffer {
  if (!html.includes("$ACTION_")) return html;
  const field = `<input type="hidden" name="${buildField}" value="${build}"/>`;
  return Buffer.from(html.toString().replace(actionField, (match) => field + match));
}
