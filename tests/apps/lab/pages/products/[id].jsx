import { notFound } from "@fermata/react/server";
import { Later, Visitor } from "../../parts/holes.jsx";

export function paths() {
  return [{ id: 1 }, { id: "2" }, { id: "missing" }];
}

export default function Page({ params: { id } }) {
  if (!/^\d+$/.test(id)) notFound();
  return (
    <>
      <h1>{`Product ${id}`}</h1>
      <Later>
        <Visitor />
      </Later>
    </>
  );
}
