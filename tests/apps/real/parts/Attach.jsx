"use client";
import { useSubmit } from "@fermata/react/client";
import { attach } from "./submits.js";

export function Attach() {
  const { state, action, isPending, progress } = useSubmit(attach);
  return (
    <form action={action}>
      <input name="text" aria-label="Text" />
      <input name="file" type="file" aria-label="File" />
      <button disabled={isPending}>Send</button>
      {progress !== undefined && <progress value={progress} />}
      <output>{state?.ok ? state.value : state?.code}</output>
      <p>{state?.message}</p>
    </form>
  );
}
