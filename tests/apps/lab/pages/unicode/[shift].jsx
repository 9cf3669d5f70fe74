import { perRequest } from "@fermata/react/server";
import { Echo } from "../../parts/client.jsx";
import { Later } from "../../parts/holes.jsx";

// In short pieces and in one long one, which React writes in different ways.
function Text({ id, shift }) {
  const pieces = ["x".repeat(shift), ...Array(500).fill("日本語🎵の楽譜")];
  return (
    <>
      <p id={id}>
        {[...pieces.entries()].map(([position, piece]) => (
          <b key={position}>{piece}</b>
        ))}
      </p>
      <Echo id={`${id}-echo`} text={pieces.join("")} />
    </>
  );
}

const Hole = perRequest("unicode", Text);

export default function Page({ params }) {
  return (
    <>
      <Text id="shell" shift={Number(params.shift)} />
      <Later>
        <Hole id="hole" shift={Number(params.shift)} />
      </Later>
    </>
  );
}
