import { perRequest } from "@fermata/react/server";
import { preconnect, preload } from "react-dom";
import { ask } from "../parts/backend.js";
import { Later } from "../parts/holes.jsx";

const Hole = perRequest("article", async () => {
  await ask("article");
  return (
    <>
      <title>A title from a hole</title>
      <meta name="description" content="From a hole" />
      <p id="long">{"word ".repeat(4000)}</p>
    </>
  );
});

export default function Page() {
  preconnect("http://127.0.0.1:9");
  preload("/楽.woff2", { as: "font" });
  return (
    <Later>
      <Hole />
    </Later>
  );
}
