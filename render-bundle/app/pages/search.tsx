import { request } from "@fermata/react/server";
import { Catalogue } from "fermata:dotnet";
import type { ReactNode } from "react";
import { ProductGrid } from "../components/ProductGrid.tsx";
import { translator } from "../data/language.ts";

// Nearly all of this page depends on the query, so it has no shell.
export const prerender = false;

export default async function Search(): Promise<ReactNode> {
  const t = await translator();
  const query = request().url.searchParams.get("q")?.trim() ?? "";
  const found = await Catalogue.search(query);
  return (
    <section>
      <title>{`${t("Search")} · Rest & Hold`}</title>
      <h1>{t("{0} found for “{1}”", found.length, query)}</h1>
      <ProductGrid products={found} />
    </section>
  );
}
