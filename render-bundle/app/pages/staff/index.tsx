import { Link } from "@fermata/react/client";
import { Catalogue } from "fermata:dotnet";
import { route } from "fermata:routes";
import type { ReactNode } from "react";
import { price, translator, wording } from "../../data/language.ts";

export default async function Products(): Promise<ReactNode> {
  const [t, products] = await Promise.all([translator(), Catalogue.list()]);
  return (
    <>
      <title>{`${t("Edit products")} · Rest & Hold`}</title>
      <h1>{t("Edit products")}</h1>
      <ul className="lines">
        {products.map((product) => (
          <li key={product.id}>
            <Link href={route("/staff/[id=int]", { id: product.id })}>{wording(product).name}</Link>
            <span>{price(product.price)}</span>
          </li>
        ))}
      </ul>
    </>
  );
}
