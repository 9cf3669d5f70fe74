"use client";
import { Form } from "@fermata/react/client";
import { Catalogue } from "fermata:queries";
import { useEffect, useState, type ReactNode } from "react";

export function SearchBox({ label }: { label: string }): ReactNode {
  const [text, setText] = useState("");
  const [suggestions, setSuggestions] = useState<string[]>([]);

  useEffect(() => {
    if (text.trim() === "") return;
    // The next key cancels this query, in C# too. The box works without suggestions, so a failure is not shown.
    const typing = new AbortController();
    Catalogue.suggest(text, typing.signal).then(setSuggestions, () => {});
    return () => typing.abort();
  }, [text]);

  return (
    <search>
      <Form action="/search">
        <input
          type="search"
          name="q"
          aria-label={label}
          placeholder={label}
          list="suggestions"
          autoComplete="off"
          maxLength={100}
          onChange={(event) => setText(event.target.value)}
        />
        <datalist id="suggestions">
          {[...new Set(suggestions)].map((name) => (
            <option key={name}>{name}</option>
          ))}
        </datalist>
      </Form>
    </search>
  );
}
