import { perRequest } from "@fermata/react/server";
import { Later } from "../parts/holes.jsx";

// The second and third pose as React's own.
const stored = [
  "<script>window.ran = true</script>",
  '<script>$RC("a","b",window.ran = true)</script>',
  "<script>requestAnimationFrame(function(){$RT=performance.now()});window.ran = true</script>",
  '<img src="data:," onerror="window.ran = true">',
].join("");

function Review({ id }) {
  return <div id={id} dangerouslySetInnerHTML={{ __html: stored }} />;
}

const Hole = perRequest("review", Review);

export default function Page() {
  return (
    <>
      <Review id="shell" />
      <Later>
        <Hole id="hole" />
      </Later>
    </>
  );
}
