import { notFound, request } from "@fermata/react/server";
import { Held, Later } from "../parts/holes.jsx";

export const prerender = false;

export default function Page() {
  const id = request().url.searchParams.get("id") ?? notFound();
  return (
    <>
      <h1>{`Live ${id}`}</h1>
      <Later>
        <Held name={`hole-${id}`} />
      </Later>
      <footer>End of shell</footer>
    </>
  );
}
