import { Link } from "@fermata/react/client";
import type { ReactNode } from "react";
import { guides } from "../../data/guides.ts";

export default function GuidesLayout({ children }: { children: ReactNode }): ReactNode {
  return (
    <section className="narrow">
      <nav aria-label="Guides" className="tabs">
        {guides.map(({ path, title }) => (
          <Link key={path} href={`/guides/${path}`}>
            {title}
          </Link>
        ))}
      </nav>
      {children}
    </section>
  );
}
