import { Held, Later } from "../../parts/holes.jsx";

export default function Page({ params: { id } }) {
  return (
    <>
      <Later>
        <Held name={`hole-${id}`} />
      </Later>
      <footer>End of shell</footer>
    </>
  );
}
