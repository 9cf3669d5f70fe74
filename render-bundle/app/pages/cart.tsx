import { Link } from "@fermata/react/client";
import { perRequest } from "@fermata/react/server";
import { Cart } from "fermata:dotnet";
import { route } from "fermata:routes";
import { Suspense, type ReactNode } from "react";
import { Quantity } from "../components/Quantity.tsx";
import { price, translator, wording } from "../data/language.ts";

export const live = true;

const Lines = perRequest("cart", async () => {
  const [t, cart] = await Promise.all([translator(), Cart.read()]);
  if (cart.count === 0) return <p>{t("Nothing yet.")}</p>;
  return (
    <ul className="lines">
      {cart.lines.map(({ product, quantity, total }) => (
        <li key={product.id}>
          <Link href={route("/products/[id=int]", { id: product.id })}>{wording(product).name}</Link>
          <span>{price(total)}</span>
          <Quantity id={product.id} name={wording(product).name} quantity={quantity} />
        </li>
      ))}
      <li>
        <strong>{t("Total")}</strong>
        <strong>{price(cart.total)}</strong>
      </li>
    </ul>
  );
});

export default async function CartPage(): Promise<ReactNode> {
  const t = await translator();
  return (
    <section className="narrow">
      <title>{`${t("Your cart")} · Rest & Hold`}</title>
      <h1 tabIndex={-1}>{t("Your cart")}</h1>
      <Suspense fallback={<span className="skeleton line" />}>
        <Lines />
      </Suspense>
    </section>
  );
}
