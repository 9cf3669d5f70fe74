import { notFound, tag } from "@fermata/react/server";
import { ask } from "../../parts/backend.js";
import { Held, Later, Visitor } from "../../parts/holes.jsx";

export const cdn = 60;

export default async function Page({ params: { id } }) {
  tag(id);
  const text = await ask(`shell-${id}`);
  if (text === "gone") notFound();
  return (
    <>
      <h1>{`shell:${text}`}</h1>
      {!id.startsWith("plain") && (
        <Later>
          <Held name={`hole-${id}`} />
          <Visitor />
        </Later>
      )}
    </>
  );
}
