import { perRequest } from "@fermata/react/server";
import { Suspense, type ReactNode } from "react";
import { readCart } from "../data/cart.ts";
import { listProducts } from "../data/catalogue.ts";
import { GridSkeleton, ProductGrid } from "./ProductGrid.tsx";

const Picks = perRequest("recommendations", async ({ besides }: { besides?: string }) => {
  const owned = (await readCart()).map((line) => line.product);
  const liked = new Set(owned.map((product) => product.shape));
  const picks = (await listProducts())
    .filter((product) => product.id !== besides && !owned.includes(product))
    .toReversed()
    .toSorted((a, b) => Number(liked.has(b.shape)) - Number(liked.has(a.shape)));
  return <ProductGrid products={picks.slice(0, 4)} />;
});

export function Recommendations(props: { besides?: string }): ReactNode {
  return (
    <section>
      <h2>Picked for you</h2>
      <Suspense fallback={<GridSkeleton />}>
        <Picks {...props} />
      </Suspense>
    </section>
  );
}
