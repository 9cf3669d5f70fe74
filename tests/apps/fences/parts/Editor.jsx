"use client";
import { Link } from "@fermata/react/client";
import { useActionState, useEffect } from "react";
import { autosave, draft, toMembers } from "./actions.js";

export function Editor() {
  useEffect(() => {
    const text = location.hash.slice(1);
    window.toMembers = toMembers;
    window.isEditing = true;
    return () => {
      void autosave(text).finally(() => (window.isSaved = true));
    };
  }, []);
  return (
    <Link id="leave" href="/orgs/other">
      Leave
    </Link>
  );
}

export function Draft() {
  const [state, action] = useActionState(draft, null);
  return (
    <form id="draft" action={action}>
      <input name="text" aria-label="Text" defaultValue="a" />
      <button>Save</button>
      <output>{state?.message}</output>
    </form>
  );
}
