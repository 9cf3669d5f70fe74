"use client";
import { createContext, use, type ReactNode } from "react";
import { translateWith, type Translate } from "../data/translate.ts";

const Context = createContext<Record<string, string>>({});

export function Translations({ texts, children }: { texts: Record<string, string>; children: ReactNode }): ReactNode {
  return <Context value={texts}>{children}</Context>;
}

/** A message is kept in English and translated as it is shown, so it follows a change of language. */
export function useTranslator(): Translate {
  return translateWith(use(Context));
}
