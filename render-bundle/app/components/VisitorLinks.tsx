import { Link } from "@fermata/react/client";
import { perRequest, request } from "@fermata/react/server";
import { readCart, totalOf } from "../data/cart.ts";
import { money } from "../data/money.ts";

export const VisitorLinks = perRequest("visitor-links", async () => {
  const lines = await readCart();
  const count = lines.reduce((sum, line) => sum + line.quantity, 0);
  return (
    <>
      <Link href="/account" prefetch={false}>
        {request().user?.name ?? "Sign in"}
      </Link>
      <Link href="/cart" className="cart-line">
        {count === 0 ? "Cart is empty" : `${count} in cart`}
        {count > 0 && <span className="total">{` · ${money(totalOf(lines))}`}</span>}
      </Link>
    </>
  );
});
