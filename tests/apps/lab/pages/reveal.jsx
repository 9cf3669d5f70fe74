import { Reveal } from "../parts/client.jsx";
import { Later, Visitor } from "../parts/holes.jsx";

export default function Page() {
  return (
    <Reveal>
      <Later>
        <Visitor />
      </Later>
    </Reveal>
  );
}
