"use server";

export async function subscribe(form) {
  console.log("Subscribed:", form.get("email"));
}
