"use client";
import { useState } from "react";

export function Search() {
  const [query, setQuery] = useState("");
  return <input aria-label="Search" value={query} onChange={(event) => setQuery(event.target.value)} />;
}

export function ThemeToggle() {
  const [dark, setDark] = useState(false);
  return <button onClick={() => setDark(!dark)}>{dark ? "Dark" : "Light"}</button>;
}
