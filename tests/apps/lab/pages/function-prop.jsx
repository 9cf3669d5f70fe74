import { Later, Visitor } from "../parts/holes.jsx";

export default function Page() {
  return (
    <Later>
      <Visitor format={() => "text"} />
    </Later>
  );
}
