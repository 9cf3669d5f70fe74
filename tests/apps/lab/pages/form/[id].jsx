import { tag } from "@fermata/react/server";
import { act } from "../../parts/actions.js";
import { ask } from "../../parts/backend.js";
import { StateForm } from "../../parts/client.jsx";
import { Later, Visitor } from "../../parts/holes.jsx";

export default async function Page({ params: { id } }) {
  tag(id);
  async function closure() {
    "use server";
    await ask(`closure-${id}`);
  }
  return (
    <>
      <h1>{`shell:${await ask(`shell-${id}`)}`}</h1>
      <StateForm action={act}>
        <input type="hidden" name="id" value={id} />
        <input name="do" aria-label="do" />
        <input name="argument" aria-label="argument" />
        <input name="file" type="file" aria-label="file" />
        <button id="submit">Submit</button>
      </StateForm>
      <form action={closure}>
        <button id="closure">Closure</button>
      </form>
      <Later>
        <Visitor />
      </Later>
    </>
  );
}
