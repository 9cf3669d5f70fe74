import { notFound, perRequest, redirect, request } from "@fermata/react/server";
import { Later } from "../parts/holes.jsx";

const Hole = perRequest("interrupt", () => {
  const to = request().url.searchParams.get("to");
  return to ? redirect(to) : notFound();
});

export default function Page() {
  return (
    <>
      <h1>Undecided</h1>
      <Later>
        <Hole />
      </Later>
    </>
  );
}
