// Runs everywhere.

/** An action's id, less the function's name that plugin-rsc puts after the number of an inline one. */
export function actionKey(id: string): string {
  return id.replace(/(#\$\$hoist_\d+)_.*/, "$1");
}

/** Lets a tab tell which actions a page imports, without being told their ids. It is a hash: FNV-1a. */
export function actionMark(id: string): string {
  let hash = 0x811c9dc5;
  for (const letter of actionKey(id)) hash = Math.imul(hash ^ letter.charCodeAt(0), 0x1000193);
  return (hash >>> 0).toString(36);
}
