"use client";

export const NoQuery = () => <button onClick={() => window.print()}>Ask</button>;
