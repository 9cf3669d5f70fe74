import { Link, pathBase } from "@fermata/react/client";
import { variant } from "@fermata/react/server";
import { Suspense, type ReactNode } from "react";
import { LanguageSwitch } from "./components/LanguageSwitch.tsx";
import { SearchBox } from "./components/SearchBox.tsx";
import { Translations } from "./components/Translations.tsx";
import { VisitorLinks } from "./components/VisitorLinks.tsx";
import { translations, translator } from "./data/language.ts";
import "./styles.css";

export default async function Layout({ children }: { children: ReactNode }): Promise<ReactNode> {
  const t = await translator();
  return (
    <html lang={variant("culture")}>
      <head>
        <meta charSet="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <link rel="icon" href={`${pathBase}/favicon.svg`} />
      </head>
      <body>
        <Translations texts={await translations()}>
          <header className="masthead">
            <Link href="/" className="brand">
              <img src={`${pathBase}/favicon.svg`} alt="" width={30} height={30} />
              Rest &amp; Hold
            </Link>
            <SearchBox label={t("Search the shop")} />
            <nav aria-label={t("Your shop")}>
              <Suspense fallback={<span className="skeleton line" />}>
                <VisitorLinks />
              </Suspense>
            </nav>
          </header>
          <main>{children}</main>
          <footer>
            <p>{t("A sample shop, served by Fermata. Nothing here is for sale.")}</p>
            <Link href="/guides/care/strings">{t("Care guides")}</Link>
            <LanguageSwitch />
          </footer>
        </Translations>
      </body>
    </html>
  );
}
