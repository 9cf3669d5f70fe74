"use client";
import { useSubmit } from "@fermata/react/client";
import type { Product } from "fermata:dotnet";
import { useEffect, useRef, useState, type ComponentProps, type ReactNode } from "react";
import { saveProduct } from "../staff-actions.ts";
import { Field } from "./Field.tsx";
import { useTranslator } from "./Translations.tsx";
import { UnsavedChanges } from "./UnsavedChanges.tsx";

export function ProductForm({ product }: { product: Product }): ReactNode {
  const t = useTranslator();
  const { state, action, isPending } = useSubmit(saveProduct);
  const [editedAfter, setEditedAfter] = useState<typeof state>();
  const isEdited = editedAfter === state;
  const failure = state?.ok === false ? state : undefined;

  const form = useRef<HTMLFormElement>(null);
  useEffect(() => {
    if (failure) form.current?.querySelector<HTMLElement>("[aria-invalid=true]")?.focus();
  }, [failure]);

  function field(name: keyof Product): Omit<ComponentProps<typeof Field>, "label"> {
    return {
      name,
      defaultValue: failure?.values[name] ?? product[name],
      error: failure?.fields[name]?.map((message) => t(message)).join(" "),
      readOnly: isPending,
    };
  }

  return (
    <>
      <form ref={form} action={action} onChange={() => setEditedAfter(state)}>
        <input type="hidden" name="id" value={product.id} />
        <Field label={t("Name in English")} lang="en" {...field("name")} />
        <Field label={t("Description in English")} lang="en" {...field("blurb")} />
        <Field label={t("Name in French")} lang="fr" {...field("frenchName")} />
        <Field label={t("Description in French")} lang="fr" {...field("frenchBlurb")} />
        <Field label={t("Price in euros")} inputMode="decimal" {...field("price")} />
        <div className="buy">
          <button aria-busy={isPending}>{t("Save")}</button>
          <output className={failure && "wrong"}>
            {state?.ok && !isEdited && t("Saved.")}
            {failure && (failure.code === "invalid" ? t("Not saved. Correct the marked fields.") : t(failure.message))}
          </output>
        </div>
      </form>
      <UnsavedChanges isDirty={isEdited || failure !== undefined} />
    </>
  );
}
