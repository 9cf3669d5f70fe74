// Runs in the browser: those who wait for a trip to be on show.
import { startTransition } from "react";

export type Waiter = (after?: Promise<void>) => void;

export function release(waiters: Waiter[]): void {
  for (const resolve of waiters.splice(0)) resolve();
}

/** Keeps the caller's transition pending, whether or not it awaits the trip. */
export function pending(trip: Promise<void>): Promise<void> {
  startTransition(() => trip.catch(() => {}));
  return trip;
}
