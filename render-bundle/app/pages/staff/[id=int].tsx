import { Link } from "@fermata/react/client";
import { notFound, variant } from "@fermata/react/server";
import { Catalogue } from "fermata:dotnet";
import type { PageProps } from "fermata:routes";
import type { ReactNode } from "react";
import { ProductForm } from "../../components/ProductForm.tsx";
import { translator, wording } from "../../data/language.ts";

export default async function EditProduct({ params }: PageProps<"/staff/[id=int]">): Promise<ReactNode> {
  const t = await translator();
  const product = (await Catalogue.find(Number(params.id))) ?? notFound();
  const { name } = wording(product);
  const price = Number(product.price).toLocaleString(variant("culture"), {
    minimumFractionDigits: 2,
    useGrouping: false,
  });
  return (
    <>
      <title>{`${name} · ${t("Edit products")} · Rest & Hold`}</title>
      <nav className="tabs" aria-label={t("Edit products")}>
        <Link href="/staff">{t("All products")}</Link>
      </nav>
      <h1>{name}</h1>
      <ProductForm product={{ ...product, price }} />
    </>
  );
}
