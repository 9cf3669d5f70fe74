// Runs in the browser: what a live page needs to know of its visitor.

const edited = new Set<HTMLInputElement>();
const pollMs = 200;
let lastActive = Date.now();

export function watchVisitor(signal: AbortSignal): void {
  for (const event of ["pointerdown", "pointermove", "keydown", "scroll", "visibilitychange"]) {
    document.addEventListener(event, () => (lastActive = Date.now()), { signal, passive: true, capture: true });
  }
  document.addEventListener("input", ({ target }) => edited.add(target as HTMLInputElement), { signal, capture: true });
}

export function idleMs(): number {
  return Date.now() - lastActive;
}

/** Whether replacing the page would cost the visitor anything. */
export function isEngaged(): boolean {
  for (const field of edited) if (!field.isConnected || field.value === "") edited.delete(field);
  return (
    edited.size > 0 ||
    [...document.querySelectorAll("input, textarea")].some(hasOtherValue) ||
    document.querySelector("dialog[open], [aria-modal=true], :is(input, textarea, [contenteditable]):focus") !== null ||
    getSelection()?.isCollapsed === false
  );
}

/** For what was typed before this page began to listen. */
function hasOtherValue(field: Element): boolean {
  const { value, defaultValue, type } = field as HTMLInputElement;
  return /^(text|email|search|url|tel|number|password|textarea|file)$/.test(type) && value !== defaultValue;
}

/** Waits until the tab is on show and the condition holds. Rejects when the signal fires. */
export async function until(holds: () => boolean, signal: AbortSignal): Promise<void> {
  for (signal.throwIfAborted(); document.hidden || !holds(); signal.throwIfAborted()) {
    await new Promise((resolve) => {
      if (document.hidden) document.addEventListener("visibilitychange", resolve, { once: true });
      else setTimeout(resolve, pollMs);
    });
  }
}
