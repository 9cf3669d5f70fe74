import { notFound, request } from "@fermata/react/server";
import { preconnect } from "react-dom";
import { Held, Later } from "../parts/holes.jsx";

export const prerender = false;

export default function Page() {
  const id = request().url.searchParams.get("id") ?? notFound();
  preconnect("http://127.0.0.1:9");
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
