import { Link } from "@fermata/react/client";
import type { ReactNode } from "react";

export default function NotFound(): ReactNode {
  return (
    <section className="narrow">
      <title>Not found · Rest &amp; Hold</title>
      <h1>Nothing but a rest</h1>
      <p>
        There is no such page. <Link href="/">Back to the catalogue</Link>
      </p>
    </section>
  );
}
