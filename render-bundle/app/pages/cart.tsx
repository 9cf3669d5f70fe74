import { Link } from "@fermata/react/client";
import { perRequest } from "@fermata/react/server";
import { Suspense, type ReactNode } from "react";
import { removeFromCart } from "../actions.ts";
import { readCart, totalOf } from "../data/cart.ts";
import { money } from "../data/money.ts";

const Lines = perRequest("cart", async () => {
  const lines = await readCart();
  if (lines.length === 0) return <p>Nothing yet.</p>;
  return (
    <ul className="lines">
      {lines.map(({ product, quantity }) => (
        <li key={product.id}>
          <Link href={`/products/${product.id}`}>{`${quantity} × ${product.name}`}</Link>
          <form action={removeFromCart.bind(null, product.id)}>
            <button className="quiet" aria-label={`Remove ${product.name}`}>
              Remove
            </button>
          </form>
          <span>{money(product.price * quantity)}</span>
        </li>
      ))}
      <li>
        <strong>Total</strong>
        <strong>{money(totalOf(lines))}</strong>
      </li>
    </ul>
  );
});

export default function Cart(): ReactNode {
  return (
    <section className="narrow">
      <title>Cart · Rest &amp; Hold</title>
      <h1>Your cart</h1>
      <Suspense fallback={<span className="skeleton line" />}>
        <Lines />
      </Suspense>
    </section>
  );
}
