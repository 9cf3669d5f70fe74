import { tag } from "@fermata/react/server";

export type Shape = "metronome" | "fork" | "drum" | "keys" | "record" | "strings";

export interface Product {
  id: string;
  name: string;
  blurb: string;
  /** In cents. */
  price: number;
  shape: Shape;
  hue: number;
}

const rows: [name: string, blurb: string, price: number, shape: Shape, hue: number][] = [
  ["Walnut metronome", "Wind-up, 40 to 208 beats a minute, with a bell.", 8900, "metronome", 25],
  ["Tuning fork", "Blued steel. A440, for as long as you own it.", 1400, "fork", 205],
  ["Maple snare", "Fourteen inches, ten lugs, one dry crack.", 34900, "drum", 355],
  ["Travel keyboard", "Two octaves that fit beside a laptop.", 12900, "keys", 260],
  ["Études on vinyl", "Twelve studies, pressed on 180 grams.", 2900, "record", 150],
  ["Soprano ukulele", "Solid mahogany and a bone saddle.", 11900, "strings", 40],
  ["Pocket metronome", "The same tick, a third of the size.", 4500, "metronome", 185],
  ["Baroque fork", "A415, for gut strings and old harpsichords.", 1800, "fork", 320],
  ["Practice drum", "All of the bounce and none of the neighbours.", 3900, "drum", 95],
  ["Stage keyboard", "Weighted keys and no menus.", 74900, "keys", 10],
  ["Nocturnes on vinyl", "Recorded in one night, with the windows open.", 3200, "record", 230],
  ["Parlour guitar", "A small body with a large voice.", 52900, "strings", 165],
];

const products = rows.map(([name, blurb, price, shape, hue], index): Product => ({
  id: String(index + 1),
  name,
  blurb,
  price,
  shape,
  hue,
}));

// A real shop would ask its API here. Shells that show products are tagged, so one call refreshes them all.
export async function listProducts(): Promise<Product[]> {
  tag("products");
  return products;
}

export async function findProduct(id: string): Promise<Product | undefined> {
  return (await listProducts()).find((product) => product.id === id);
}
