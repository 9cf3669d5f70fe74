"use client";
import { use } from "react";

const never = new Promise(() => {});

/** While a test has it shut, React cannot hydrate what is inside, and tries again only for an update. */
export function Gate({ children }) {
  if (globalThis.isGateShut?.()) use(never);
  return children;
}
