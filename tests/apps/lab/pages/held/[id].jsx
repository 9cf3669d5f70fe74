import { tag } from "@fermata/react/server";
import { ask } from "../../parts/backend.js";
import { Held, Later, Visitor } from "../../parts/holes.jsx";

export default async function Page({ params: { id } }) {
  tag(id);
  return (
    <>
      <h1>{`shell:${await ask(`shell-${id}`)}`}</h1>
      <Later>
        <Held name={`hole-${id}`} />
      </Later>
      <Later>
        <Visitor />
      </Later>
      <footer>End of shell</footer>
    </>
  );
}
