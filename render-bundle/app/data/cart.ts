import { cookies } from "@fermata/react/server";
import { listProducts, type Product } from "./catalogue.ts";

export const maxQuantity = 9;

export interface CartLine {
  product: Product;
  quantity: number;
}

// The cookie looks like "3x1.7x2": product 3 once, product 7 twice.
export async function readCart(): Promise<CartLine[]> {
  const products = await listProducts();
  return (cookies().get("cart") ?? "").split(".").flatMap((entry) => {
    const [, id, quantity] = /^(\d+)x([1-9])$/.exec(entry) ?? [];
    const product = products.find((candidate) => candidate.id === id);
    return product ? [{ product, quantity: Number(quantity) }] : [];
  });
}

export function writeCart(lines: CartLine[]): void {
  const value = lines.map(({ product, quantity }) => `${product.id}x${quantity}`).join(".");
  cookies().set("cart", value, { maxAge: 30 * 24 * 3600 });
}

export function totalOf(lines: CartLine[]): number {
  return lines.reduce((sum, { product, quantity }) => sum + product.price * quantity, 0);
}
