"use client";
import { useSubmit } from "@fermata/react/client";
import type { ReactNode } from "react";
import { changeCart } from "../actions.ts";
import { useTranslator } from "./Translations.tsx";

// The button goes with its line, and the focus must not go with it.
const focusHeading = (): void => document.querySelector("h1")?.focus();

export function Quantity({ id, name, quantity }: { id: number; name: string; quantity: number }): ReactNode {
  const t = useTranslator();
  const { state, action } = useSubmit(changeCart);
  return (
    <form action={action} className="quantity">
      <input type="hidden" name="id" value={id} />
      <button name="less" className="step" aria-label={t("One less: {0}", name)} aria-disabled={quantity === 1}>
        −
      </button>
      <output>{quantity}</output>
      <button name="more" className="step" aria-label={t("One more: {0}", name)}>
        +
      </button>
      <button className="quiet" aria-label={t("Remove {0}", name)} onClick={focusHeading}>
        {t("Remove")}
      </button>
      <output className="wrong">{state?.ok === false && t(state.message)}</output>
    </form>
  );
}
