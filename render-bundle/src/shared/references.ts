"use client";
// The client components that Fermata itself puts into a page's tree.
export { ErrorUi, PageBoundary } from "./Boundary.tsx";
export { Slot } from "./Slot.tsx";
