// The benchmark copies ../page into this project before it builds it.
import { cacheLife } from "next/cache";
import { cookies } from "next/headers";
import { subscribe } from "../../../../page/actions.js";
import { Cards, CartLine, lookUp, Picks, productsOf, Shop } from "../../../../page/content.jsx";

export function generateStaticParams() {
  return [{ count: "20" }, { count: "200" }, { count: "2000" }];
}

async function visitor() {
  const jar = await cookies();
  return lookUp(jar.get("visitor")?.value, jar.get("wait")?.value);
}

async function Cart() {
  return <CartLine visitor={await visitor()} />;
}

async function Picked() {
  return <Picks visitor={await visitor()} />;
}

async function CachedCards({ count }) {
  "use cache";
  cacheLife("max");
  return <Cards products={productsOf(count)} />;
}

export default async function Page({ params }) {
  const { count } = await params;
  return (
    <Shop cards={<CachedCards count={Number(count)} />} cart={<Cart />} picks={<Picked />} subscribe={subscribe} />
  );
}
