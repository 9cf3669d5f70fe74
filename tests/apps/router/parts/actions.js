"use server";
import { cookies, redirect } from "@fermata/react/server";
import { ask } from "../../lab/parts/backend.js";

/** Adds to a list in a cookie, as a cart does. */
export async function add(item, { waitFor, to, fails } = {}) {
  if (fails) throw new Error("It was told to fail.");
  const items = cookies().get("items") ?? "";
  if (waitFor) await ask(waitFor);
  cookies().set("items", items + item);
  if (to) redirect(to);
}

export async function subscribe(_, form) {
  return form.get("email") ? redirect("/p/form?saved=1") : { message: "Give an address" };
}
