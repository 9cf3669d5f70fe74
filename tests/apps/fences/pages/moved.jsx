import { redirect } from "@fermata/react/server";

export default function Page() {
  redirect("/");
}
