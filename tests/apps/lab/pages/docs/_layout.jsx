import { perRequest, request } from "@fermata/react/server";
import { ask } from "../../parts/backend.js";
import { Counter } from "../../parts/client.jsx";
import { Later } from "../../parts/holes.jsx";

const Crumb = perRequest("crumb", async () => {
  const { pathname } = request().url;
  await ask(`crumb-${pathname.split("/").at(-1)}`);
  return <p id="crumb">{pathname}</p>;
});

export default function DocsLayout({ children }) {
  return (
    <section>
      <Counter id="docs-counter" />
      <Later>
        <Crumb />
      </Later>
      {children}
    </section>
  );
}
