// Runs in server components and SSR: what the worker says of a page and its visitor.
import type { Params } from "../shared/types.ts";

/** The ASP.NET Core principal. */
export interface User {
  name: string | null;
  roles: string[];
  /** Every value of each claim type. */
  claims: Record<string, string[]>;
}

/** A request as the worker describes it, in Fermata.AspNetCore/Pages/Visitor.cs. */
export interface Visitor {
  url: string;
  headers: Record<string, string>;
  cookie: string;
  user?: User;
  items?: Record<string, unknown>;
  isDraft?: boolean;
}

/** Names one page. The worker has already matched the route and decoded its parameters. */
export interface PageAddress {
  route: string;
  params: Params;
  pathname: string;
  /** For the page's head. */
  actions?: string;
}

/** Fermata.AspNetCore/Pages/PageCalls.cs writes it. */
export interface PageCall extends PageAddress {
  /**
   * resume: the rest of a document whose shell has been sent. stream: a document from its first byte.
   * whole: the same, finished and in order. data: Flight alone.
   */
  mode: "resume" | "stream" | "whole" | "data";
  /** Without a shell, the page's server components run now. */
  shell?: string;
  live?: boolean;
  nonce: string;
  visitor: Visitor;
  /** From a form posted without JavaScript: Flight bytes in base64. */
  formState?: string;
  /** Set to show the error page. */
  digest?: string;
}
