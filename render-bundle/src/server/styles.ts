// Runs in server components.
import lists from "virtual:fermata/styles";
import { assetBase } from "../shared/path-base.ts";

declare global {
  /** dev/server.ts sets it. */
  var fermataStylesOf: (route: string) => Promise<string[]>;
}

/** The URLs of all that a route's layouts, page, holes and components import, in the order in which they apply. */
export async function stylesOf(route: string): Promise<string[]> {
  const urls = import.meta.env.DEV ? await fermataStylesOf(route) : (lists[route] ?? []);
  return urls.map((url) => assetBase + url);
}
