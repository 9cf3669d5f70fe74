"use server";
import { redirect } from "@fermata/react/server";
import { attempt, Office, Orders, submit } from "fermata:dotnet";

export async function place(form) {
  redirect(`/?result=${encodeURIComponent(JSON.stringify(await submit(Orders.place, form)))}`);
}

export async function register(_, form) {
  return submit(Orders.register, form);
}

export async function attach(_, form) {
  if (form.has("direct")) redirect(`/?result=${(await attempt(Office.attach, "x", null)).code}`);
  if (form.has("read")) redirect(`/?result=${(await form.get("file").bytes()).at(-1)}`);
  return submit(Office.attach, form);
}
