// Without server components the browser hydrates the whole page, so its data goes along as JSON.
import { Cards, Layout, productsOf, Shop } from "../page/content.jsx";

const catalogues = new Map(
  [20, 200, 2000].map((count) => {
    const products = productsOf(count);
    return [count, { products, json: JSON.stringify(products).replaceAll("<", "\\u003c") }];
  }),
);

export function Document({ count, cart, picks }) {
  const { products, json } = catalogues.get(count);
  return (
    <Layout>
      <Shop cards={<Cards products={products} />} cart={cart} picks={picks} subscribe="/subscribe" />
      <script type="application/json" dangerouslySetInnerHTML={{ __html: json }} />
      <script type="module" src="/client.js" async />
    </Layout>
  );
}
