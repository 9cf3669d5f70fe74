import { Suspense, use } from "react";
import { ask } from "../parts/backend.js";

function Value({ answer }) {
  return <p>{`value:${use(answer)}`}</p>;
}

export default function Slow({ name }) {
  return (
    <div>
      <Suspense fallback="Loading">
        <Value answer={ask(name)} />
      </Suspense>
    </div>
  );
}
