"use server";
import { attempt, Cart, Texts, type FormState } from "fermata:dotnet";

export async function addToCart(_: unknown, form: FormData): Promise<FormState<number>> {
  return attempt(Cart.add, Number(form.get("id")));
}

export async function changeCart(_: unknown, form: FormData): Promise<FormState> {
  const id = Number(form.get("id"));
  if (form.has("more")) return attempt(Cart.add, id);
  return attempt(form.has("less") ? Cart.lower : Cart.remove, id);
}

export async function chooseLanguage(form: FormData): Promise<void> {
  await Texts.chooseLanguage(String(form.get("language")));
}
