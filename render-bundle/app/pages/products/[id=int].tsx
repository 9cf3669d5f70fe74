import { notFound } from "@fermata/react/server";
import { Catalogue } from "fermata:dotnet";
import type { PageProps } from "fermata:routes";
import type { ReactNode } from "react";
import { AddToCart } from "../../components/AddToCart.tsx";
import { Artwork } from "../../components/Artwork.tsx";
import { Recommendations } from "../../components/Recommendations.tsx";
import { price, wording } from "../../data/language.ts";

export async function paths(): Promise<{ id: string }[]> {
  return (await Catalogue.list()).map(({ id }) => ({ id: String(id) }));
}

export default async function ProductPage({ params }: PageProps<"/products/[id=int]">): Promise<ReactNode> {
  // Such as "007", which would be a second address for the product.
  if (!/^[1-9]\d*$/.test(params.id)) notFound();
  const product = (await Catalogue.find(Number(params.id))) ?? notFound();
  const { name, blurb } = wording(product);
  return (
    <>
      <title>{`${name} · Rest & Hold`}</title>
      <meta name="description" content={blurb} />
      <article className="product">
        <Artwork product={product} />
        <div>
          <h1>{name}</h1>
          <p>{blurb}</p>
          <p className="price">{price(product.price)}</p>
          <AddToCart id={product.id} />
        </div>
      </article>
      <Recommendations besides={product.id} />
    </>
  );
}
