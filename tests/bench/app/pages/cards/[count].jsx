import { cookies, perRequest } from "@fermata/react/server";
import { subscribe } from "../../../page/actions.js";
import { Cards, CartLine, lookUp, Picks, productsOf, Shop } from "../../../page/content.jsx";

const visitor = () => lookUp(cookies().get("visitor"), cookies().get("wait"));

const Cart = perRequest("cart", async () => <CartLine visitor={await visitor()} />);
const Picked = perRequest("picks", async () => <Picks visitor={await visitor()} />);

// The soak test makes many pages of one size by adding a suffix: /cards/20-1, /cards/20-2, …
export default function Page({ params }) {
  const cards = <Cards products={productsOf(Number.parseInt(params.count))} />;
  return <Shop cards={cards} cart={<Cart />} picks={<Picked />} subscribe={subscribe} />;
}
