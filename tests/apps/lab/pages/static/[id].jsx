import { notFound, tag } from "@fermata/react/server";
import { Suspense } from "react";
import { ask } from "../../parts/backend.js";

async function Inside({ id }) {
  return <p>{await ask(`inside-${id}`)}</p>;
}

export default async function Page({ params: { id } }) {
  tag(id);
  const value = await ask(`shell-${id}`);
  if (value === "gone") notFound();
  return (
    <>
      <h1>{`shell:${value}`}</h1>
      <Suspense>
        <Inside id={id} />
      </Suspense>
    </>
  );
}
