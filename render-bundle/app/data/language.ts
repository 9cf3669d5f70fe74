import { variant } from "@fermata/react/server";
import { Texts, type Product } from "fermata:dotnet";
import { cache } from "react";
import { money } from "./money.ts";
import { translateWith, type Translate } from "./translate.ts";

export const translations = cache(() => Texts.translations());

/** For server components. Client components have `useTranslator`. */
export async function translator(): Promise<Translate> {
  return translateWith(await translations());
}

export function wording(product: Product): { name: string; blurb: string } {
  return variant("culture") === "fr" ? { name: product.frenchName, blurb: product.frenchBlurb } : product;
}

export function price(amount: string): string {
  return money(amount, variant("culture"));
}
