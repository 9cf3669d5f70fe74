"use server";
import { maxQuantity, readCart, writeCart } from "./data/cart.ts";
import { findProduct } from "./data/catalogue.ts";

export async function addToCart(_: string, form: FormData): Promise<string> {
  const product = await findProduct(String(form.get("id")));
  if (!product) return "That product is no longer sold.";

  const lines = await readCart();
  const quantity = (lines.find((line) => line.product === product)?.quantity ?? 0) + 1;
  if (quantity > maxQuantity) return `We sell at most ${maxQuantity} to a customer.`;
  writeCart([...lines.filter((line) => line.product !== product), { product, quantity }]);
  return `Added. You have ${quantity} in your cart.`;
}

export async function removeFromCart(id: string): Promise<void> {
  writeCart((await readCart()).filter((line) => line.product.id !== id));
}
