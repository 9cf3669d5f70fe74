import { RandomKey } from "../parts/client.jsx";
import { Later, Visitor } from "../parts/holes.jsx";

export default function Page() {
  return (
    <RandomKey>
      <Later>
        <Visitor />
      </Later>
    </RandomKey>
  );
}
