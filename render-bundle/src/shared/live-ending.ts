// Runs everywhere.

/** How the render of a live page has ended. With no token, the tab cannot ask, and refreshes from time to time. */
export interface Ending {
  token?: string;
  problem?: "failed" | "refused" | "gone";
}

/** The id of its row in Flight, which no render counts up to. */
export const endingRow = "7fffffff";

/** Nothing if the page's data was cut off. */
export function endingIn(data: string): Ending | undefined {
  const json = new RegExp(`${endingRow}:(\\{[\\w":,-]*\\})\\n$`).exec(data.slice(-16_000))?.[1];
  return json === undefined ? undefined : (JSON.parse(json) as Ending);
}
