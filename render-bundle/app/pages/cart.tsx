import { Link } from "@fermata/react/client";
import { perRequest } from "@fermata/react/server";
import { Cart } from "fermata:dotnet";
import { Suspense, type ReactNode } from "react";
import { removeFromCart } from "../actions.ts";
import { price, translator } from "../data/language.ts";

export const live = true;

const Lines = perRequest("cart", async () => {
  const [t, cart] = await Promise.all([translator(), Cart.read()]);
  if (cart.count === 0) return <p>{t("Nothing yet.")}</p>;
  return (
    <ul className="lines">
      {cart.lines.map(({ product, quantity, total }) => (
        <li key={product.id}>
          <Link href={`/products/${product.id}`}>{`${quantity} × ${t(product.name)}`}</Link>
          <form action={removeFromCart.bind(null, product.id)}>
            <button className="quiet" aria-label={t("Remove {0}", t(product.name))}>
              {t("Remove")}
            </button>
          </form>
          <span>{price(total)}</span>
        </li>
      ))}
      <li>
        <strong>Total</strong>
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
      <h1>{t("Your cart")}</h1>
      <Suspense fallback={<span className="skeleton line" />}>
        <Lines />
      </Suspense>
    </section>
  );
}
