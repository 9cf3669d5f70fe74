"use client";
import { useBlocker, useSearchParams } from "@fermata/react/client";
import { useEffect, useState } from "react";

export function Editor() {
  const [text, setText] = useState("");
  const { isBlocked, proceed, stay } = useBlocker(text !== "");
  useEffect(() => void Object.assign(window, { setText }), []);
  return (
    <>
      <textarea aria-label="Text" value={text} onChange={(event) => setText(event.target.value)} />
      {isBlocked && (
        <p role="alert">
          <button id="proceed" onClick={proceed}>
            Leave
          </button>
          <button id="stay" onClick={stay}>
            Stay
          </button>
        </p>
      )}
    </>
  );
}

export function Query() {
  return <p id="query">{`?${useSearchParams()}`}</p>;
}
