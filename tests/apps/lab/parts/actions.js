"use server";
import { cookies, notFound, redirect, revalidatePath, revalidateTag } from "@fermata/react/server";
import { ask } from "./backend.js";

export async function act(_, form) {
  const argument = form.get("argument");
  await ask(`action-${form.get("id")}`);
  switch (form.get("do")) {
    case "name":
      cookies().set("name", argument);
      cookies().set("second", "two", { httpOnly: false, maxAge: 60 });
      return `named ${cookies().get("name")}`;
    case "forget":
      cookies().delete("name");
      return "forgotten";
    case "upload":
      return `${form.get("file").name}: ${await form.get("file").text()}`;
    case "redirect":
      cookies().set("name", "redirected");
      return redirect(argument);
    case "not-found":
      return notFound();
    case "tag":
      revalidateTag(argument);
      return "revalidated";
    case "name and tag":
      cookies().set("name", argument);
      return revalidateTag(argument);
    case "path":
      revalidatePath(argument);
      return "revalidated";
    default:
      throw new Error("a secret of the action");
  }
}
