import { Link } from "@fermata/react/client";
import type { Product } from "fermata:dotnet";
import { route } from "fermata:routes";
import type { ReactNode } from "react";
import { price, wording } from "../data/language.ts";
import { Artwork } from "./Artwork.tsx";

export function ProductGrid({ products }: { products: Product[] }): ReactNode {
  return (
    <ul className="grid">
      {products.map((product) => (
        <li key={product.id}>
          <Link href={route("/products/[id=int]", { id: product.id })} className="card">
            <Artwork product={product} />
            <strong>{wording(product).name}</strong>
            <span>{price(product.price)}</span>
          </Link>
        </li>
      ))}
    </ul>
  );
}

export function GridSkeleton(): ReactNode {
  return (
    <div className="grid" aria-busy>
      {[1, 2, 3, 4].map((key) => (
        <div key={key} className="card">
          <span className="skeleton artwork" />
          <span className="skeleton line" />
          <span className="skeleton line short" />
        </div>
      ))}
    </div>
  );
}
