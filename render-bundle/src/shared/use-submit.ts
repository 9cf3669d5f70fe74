"use client";
import { use, useActionState, useEffect, useLayoutEffect, useRef, useState } from "react";
import { NavigatorContext } from "./contexts.ts";
import { post, PostFailure } from "./form-post.ts";

/** A post that has failed or was refused. It has the shape of a failure from `submit`. */
export interface SubmitFailure {
  ok: false;
  /** "offline", "busy", "too-large", "unauthenticated", "forbidden", "outdated" or "failed". */
  code: string;
  message: string;
  fields: Record<string, string[]>;
  /** What the visitor typed, less files and passwords. */
  values: Record<string, string | string[]>;
}

export interface Submission<State> {
  /** Null before the first post. */
  state: State | SubmitFailure | null;
  /** For the form's `action`. */
  action(form: FormData): void;
  isPending: boolean;
  /** From 0 to 1 while files go up. */
  progress: number | undefined;
}

/**
 * `useActionState` for a form that must never lose its input. A post that fails is a state with a message, and after any
 * state with `ok: false` the form stays as the visitor left it.
 * @example
 * const { state, action, isPending } = useSubmit(register);
 */
export function useSubmit<State>(
  run: (state: State | SubmitFailure | null, form: FormData) => Promise<State>,
): Submission<State> {
  type Latest = State | SubmitFailure | null;
  const { posters } = use(NavigatorContext);
  const [progress, setProgress] = useState<number>();
  const keeping = useRef<AbortController>(undefined);

  // React gives an action the form's fields, but not the form.
  const lastSubmitted = useRef<HTMLFormElement>(undefined);
  useLayoutEffect(() => {
    const note = ({ target }: Event): unknown => (lastSubmitted.current = target as HTMLFormElement);
    addEventListener("submit", note, true);
    return () => removeEventListener("submit", note, true);
  }, []);

  async function send(before: Latest, fields: FormData): Promise<Latest> {
    const form = lastSubmitted.current;
    posters.set(fields, (url, request) => post(url, request, setProgress));
    const after = await run(before, fields).catch((error: unknown) => failureOf(error, fields, form));
    setProgress(undefined);

    keeping.current?.abort();
    if (isFailure(after)) {
      // React resets a form when it shows the outcome of its action.
      const { signal } = (keeping.current = new AbortController());
      form?.addEventListener("reset", (event) => event.preventDefault(), { signal });
    }
    return after;
  }

  // On the server it is the action itself, from which React makes a form that works without JavaScript.
  const [state, action, isPending] = useActionState<Latest, FormData>(import.meta.env.SSR ? run : send, null);
  useEffect(() => (isPending ? undefined : keeping.current?.abort()), [isPending]);
  return { state, action, isPending, progress };
}

function isFailure(state: unknown): boolean {
  return state instanceof Object && "ok" in state && state.ok === false;
}

function failureOf(error: unknown, form: FormData, element: HTMLFormElement | undefined): SubmitFailure {
  if (!(error instanceof PostFailure)) console.error(error);
  const { code, message } = error instanceof PostFailure ? error : new PostFailure("failed");
  const passwords = Array.from(
    element?.querySelectorAll<HTMLInputElement>("[type=password]") ?? [],
    ({ name }) => name,
  );
  const names = [...new Set(form.keys())].filter((name) => !name.startsWith("$ACTION_") && !passwords.includes(name));
  const values = names.flatMap((name) => {
    const texts = form.getAll(name).filter((value) => typeof value === "string");
    return texts.length === 0 ? [] : [[name, texts.length === 1 ? texts[0] : texts]];
  });
  return { ok: false, code, message, fields: {}, values: Object.fromEntries(values) };
}
