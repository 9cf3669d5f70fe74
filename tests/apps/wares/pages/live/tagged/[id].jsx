import { cookies, perRequest, redirect, tag } from "@fermata/react/server";
import { Suspense } from "react";
import { ask } from "../../../../lab/parts/backend.js";

const Value = perRequest("tagged value", async ({ id }) => {
  tag(id);
  const value = await ask(id);
  return cookies().get("name") === "out" ? redirect("/") : <h1>{value}</h1>;
});

async function wait(form) {
  "use server";
  await ask(form.get("key"));
}

export const live = true;

export default function Page({ params }) {
  return (
    <>
      <Suspense>
        <Value id={params.id} />
      </Suspense>
      <form action={wait}>
        <input name="key" aria-label="Key" />
      </form>
      <p style={{ height: 3000 }}>Long</p>
      <dialog>
        <textarea aria-label="Draft" />
      </dialog>
    </>
  );
}
