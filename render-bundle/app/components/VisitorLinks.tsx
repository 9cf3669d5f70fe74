import { Link } from "@fermata/react/client";
import { perRequest, request } from "@fermata/react/server";
import { Cart } from "fermata:dotnet";
import { price, translator } from "../data/language.ts";

export const VisitorLinks = perRequest("visitor-links", async () => {
  const [t, { count, total }] = await Promise.all([translator(), Cart.read()]);
  return (
    <>
      <Link href="/account" prefetch={false} className="account">
        {request().user?.name ?? t("Sign in")}
      </Link>
      <Link href="/cart" className="cart-line">
        {count === 0 ? t("Cart is empty") : t("{0} in cart", count)}
        {count > 0 && <span className="total">{` · ${price(total)}`}</span>}
      </Link>
    </>
  );
});
