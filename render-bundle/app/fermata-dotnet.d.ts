// Written by each build from the C# classes marked [ReactService]. Commit it, but do not edit it.
declare module "fermata:dotnet" {
  /** The visitor's cart. It lies in a cookie, so that it holds on any instance, and its prices come from the database. */
  export const Cart: {
    read(): Promise<CartContents>;
    /** Four products that are not in the cart, with those like its contents first. */
    recommend(besides: number | null): Promise<Product[]>;
    /** @returns How many of it the cart now holds. */
    add(id: number): Promise<number>;
    /** Takes one away, but not the last. */
    lower(id: number): Promise<void>;
    remove(id: number): Promise<void>;
  };

  /** What the shop sells. A shell depends on what it has read here, so a new price refreshes just those that show it. */
  export const Catalogue: {
    list(): Promise<Product[]>;
    find(id: number): Promise<Product | null>;
    /** The products that have all the words, in either language, whatever their order, case and accents. */
    search(text: string): Promise<Product[]>;
    /** The names of the first few matches, in the visitor's language. The search box asks as they type. */
    suggest(text: string): Promise<string[]>;
    /** Changes a product, in every shell and open cart on every instance. */
    save(change: ProductChangeArgument): Promise<void>;
  };

  /** The shop's words. They are written in English, and Texts.fr.resx has them in French. */
  export const Texts: {
    /** By their English, in the language of the shell or the visitor. */
    translations(): Promise<Record<string, string>>;
    chooseLanguage(language: string): Promise<void>;
  };

  export interface CartContents {
    lines: CartLine[];
    count: number;
    total: string;
  }

  export interface CartLine {
    product: Product;
    quantity: number;
    total: string;
  }

  export interface Product {
    /** Its number in the catalogue. */
    id: number;
    /** As on its card. */
    name: string;
    /** One line about it. */
    blurb: string;
    /** The name in French. */
    frenchName: string;
    /** That line in French. */
    frenchBlurb: string;
    /** In euros. */
    price: string;
    /** What its artwork shows. */
    shape: Shape;
    /** The colour of its artwork, in degrees. */
    hue: number;
  }

  /** What staff may change. The browser translates the messages, so that they follow a change of language. */
  export interface ProductChange {
    id: number;
    name: string;
    blurb: string;
    frenchName: string;
    frenchBlurb: string;
    price: string | null;
  }

  /** What staff may change. The browser translates the messages, so that they follow a change of language. */
  export interface ProductChangeArgument {
    id: number;
    name: string;
    blurb: string;
    frenchName: string;
    frenchBlurb: string;
    price: string | number | null;
  }

  export type Shape = "Metronome" | "Fork" | "Drum" | "Keys" | "Record" | "Strings";

  /** A failure that a service expects, or a refusal by [Authorize]. Its message is fit to show. */
  export class ServiceError extends Error {
    /** The service's own code, or "invalid", "unauthenticated" or "forbidden". A query may also give "busy" or "outdated". */
    readonly code: string | undefined;
    /** What is wrong with an argument, by paths such as "lines[0].quantity". */
    readonly fields: Record<string, string[]>;
    /** For a mock in a unit test. */
    constructor(message: string, code?: string, fields?: Record<string, string[]>);
  }

  /** What submit gives, or null before a form's first post. */
  export type FormState<T = unknown> =
    | { ok: true; value: T; code?: undefined; message?: undefined; fields?: undefined; values?: undefined }
    | {
        ok: false;
        /** "invalid", the service's own code, or one of useSubmit's. */
        code?: string;
        message: string;
        /** Messages by paths such as "lines[0].quantity". */
        fields: Record<string, string[]>;
        /** What the visitor typed, by the fields' names, less files and passwords. */
        values: Record<string, string | string[]>;
      }
    | null;

  /** Binds a form to a method's parameter as MVC does, validates it, and calls the method. */
  export function submit<T>(method: (...args: never[]) => Promise<T>, form: FormData): Promise<NonNullable<FormState<T>>>;

  /** Calls a method, and gives a failure that it expects as submit would, where a plain call throws it. */
  export function attempt<Arguments extends unknown[], T>(
    method: (...args: Arguments) => Promise<T>,
    ...args: Arguments
  ): Promise<NonNullable<FormState<T>>>;
}

declare module "fermata:queries" {
  import type { CartContents, CartLine, Product, ProductChange, ProductChangeArgument, Shape } from "fermata:dotnet";
  export type { CartContents, CartLine, Product, ProductChange, ProductChangeArgument, Shape };
  export { ServiceError } from "fermata:dotnet";

  export const Catalogue: {
    /** The names of the first few matches, in the visitor's language. The search box asks as they type. */
    suggest(text: string, signal?: AbortSignal): Promise<string[]>; // 0adda3e0
  };
}
