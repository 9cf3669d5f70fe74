// Runs in server components. Fermata.AspNetCore/Http/HeldFiles.cs keeps an action's large files on disk.
import { openAsBlob } from "node:fs";
import { heldMark } from "../shared/dotnet-values.ts";

export interface HeldFiles {
  path: string;
  /** By a field's position in the form: where its content lies in that file, and the name by which the worker knows it. */
  parts: Record<number, [start: number, length: number, name: string]>;
}

/** Gives each such field a File again, which reads from disk only if the action reads it. */
export async function withHeldFiles(form: FormData, held: HeldFiles | undefined): Promise<FormData> {
  if (!held) return form;

  const whole = await openAsBlob(held.path);
  const filled = new FormData();
  for (const [position, [field, value]] of [...form].entries()) {
    const [start = 0, length = 0, name] = held.parts[position] ?? [];
    if (name === undefined) {
      filled.append(field, value);
      continue;
    }

    if (typeof value === "string") throw new Error("The worker and Node have read the form differently.");
    const file = new File([whole.slice(start, start + length)], value.name, { type: value.type });
    filled.append(field, Object.defineProperty(file, heldMark, { value: name }));
  }
  return filled;
}
