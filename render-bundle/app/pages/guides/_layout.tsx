import { Link } from "@fermata/react/client";
import type { ReactNode } from "react";
import { guides } from "../../data/guides.ts";
import { translator } from "../../data/language.ts";

export default async function GuidesLayout({ children }: { children: ReactNode }): Promise<ReactNode> {
  const t = await translator();
  return (
    <section className="narrow">
      <nav aria-label={t("Care guides")} className="tabs">
        {guides.map(({ path, title }) => (
          <Link key={path} href={`/guides/${path}`}>
            {t(title)}
          </Link>
        ))}
      </nav>
      {children}
    </section>
  );
}
