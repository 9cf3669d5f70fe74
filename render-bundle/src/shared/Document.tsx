// Runs in SSR and the browser: both render this root, so that useId agrees.
import { use, type ReactNode } from "react";
import { Boundary } from "./Boundary.tsx";
import { PageContext } from "./contexts.ts";
import type { Page } from "./types.ts";

export function Document({ page }: { page: Page }): ReactNode {
  return (
    <PageContext value={page}>
      <Boundary around="document" page={page}>
        <Tree page={page} />
      </Boundary>
    </PageContext>
  );
}

function Tree({ page }: { page: Page }): ReactNode {
  return use(page.tree);
}
