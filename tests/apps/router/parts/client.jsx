"use client";
import { useRouter } from "@fermata/react/client";
import { startTransition, useActionState, useEffect } from "react";
import { add, subscribe } from "./actions.js";

/** Lets a test do what links and forms do. */
export function Controls() {
  const router = useRouter();
  useEffect(() => {
    const act = (...values) => new Promise((done) => startTransition(() => add(...values).then(done, done)));
    Object.assign(window, { router, act });
  }, [router]);
}

export function Subscribe({ id }) {
  const [state, submit] = useActionState(subscribe, { message: "Fresh" });
  return (
    <form id={id} action={submit}>
      <input name="email" aria-label="E-mail" />
      <output>{state.message}</output>
    </form>
  );
}
