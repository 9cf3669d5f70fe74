"use client";
import { useSubmit } from "@fermata/react/client";
import type { ReactNode } from "react";
import { addToCart } from "../actions.ts";
import { useTranslator } from "./Translations.tsx";

export function AddToCart({ id }: { id: number }): ReactNode {
  const t = useTranslator();
  const { state, action, isPending } = useSubmit(addToCart);
  return (
    <form action={action} className="buy">
      <input type="hidden" name="id" value={id} />
      {/* A disabled button would lose the focus. */}
      <button aria-busy={isPending}>{t("Add to cart")}</button>
      <output className={state?.ok === false ? "wrong" : undefined}>
        {state?.ok ? t("Added. You have {0} in your cart.", state.value) : state && t(state.message)}
      </output>
    </form>
  );
}
