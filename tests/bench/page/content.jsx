// The page that every server in the benchmark sends. Only how the holes get their data differs.
import { Suspense } from "react";
import { Search, ThemeToggle } from "./controls.jsx";

const woods = ["Walnut", "Maple", "Spruce", "Ebony", "Cedar", "Rosewood", "Birch"];
const things = ["metronome", "snare", "ukulele", "music stand", "guitar", "baton", "recorder", "stool", "cajón"];

export function productsOf(count) {
  return Array.from({ length: count }, (_, index) => ({
    id: index + 1,
    name: `${woods[index % 7]} ${things[index % 9]} no. ${index + 1}`,
    blurb: `Made by hand in a run of ${20 + ((index * 37) % 400)}, and sent within ${2 + (index % 5)} days.`,
    price: `€${(9 + ((index * 7919) % 50_000) / 100).toFixed(2)}`,
  }));
}

/** Stands for a call to an API, which takes as many milliseconds as the cookie "wait" says. */
export async function lookUp(visitor, wait) {
  if (wait) await new Promise((resolve) => setTimeout(resolve, Number(wait)));
  return visitor ?? "guest";
}

export async function lookUpOverHttp(visitor = "guest") {
  const response = await fetch(`${process.env.API}/api/visitor?name=${encodeURIComponent(visitor)}`);
  return (await response.json()).name;
}

export function CartLine({ visitor }) {
  return <p id="cart">{`Cart of ${visitor}: ${visitor.length} items`}</p>;
}

export function Picks({ visitor }) {
  return (
    <ul id="picks">
      {[1, 2, 3, 4, 5, 6, 7, 8, 9, 10].map((id) => (
        <li key={id}>
          <a href={`/products/${id}`}>{`Pick ${id} for ${visitor}`}</a>
        </li>
      ))}
    </ul>
  );
}

export function Cards({ products }) {
  return (
    <ul className="grid">
      {products.map(({ id, name, blurb, price }) => (
        <li key={id} className="card">
          <h2>
            <a href={`/products/${id}`}>{name}</a>
          </h2>
          <p>{blurb}</p>
          <strong>{price}</strong>
        </li>
      ))}
    </ul>
  );
}

export function Shop({ cards, cart, picks, subscribe }) {
  return (
    <>
      <header>
        <h1>Shop</h1>
        <Search />
        <ThemeToggle />
        <Suspense fallback={<p>Loading the cart</p>}>{cart}</Suspense>
      </header>
      <main>
        <Suspense fallback={<p>Loading picks</p>}>{picks}</Suspense>
        {cards}
        <form action={subscribe}>
          <input name="email" aria-label="E-mail" />
          <button>Subscribe</button>
        </form>
      </main>
    </>
  );
}

// Next.js may bundle this module more than once. Two processes must never show the same count, or a click would change nothing.
export const likes = (globalThis.likes ??= { count: Math.floor(Math.random() * 1e9) });

export function Likes({ like }) {
  return (
    <form action={like}>
      <button id="like">{likes.count}</button>
    </form>
  );
}

export function Layout({ children }) {
  return (
    <html lang="en">
      <head>
        <title>Shop</title>
      </head>
      <body>{children}</body>
    </html>
  );
}

/** What a Razor view shows once or ten times. */
export function Panel({ visitor, number }) {
  return (
    <section>
      <h2>{`Panel no. ${number}`}</h2>
      <CartLine visitor={visitor} />
      <Picks visitor={visitor} />
      <ThemeToggle />
    </section>
  );
}
