// Runs in server components.
import { currentBase } from "../shared/path-base.ts";
import type { Visit } from "./request.ts";
import { currentEffects, currentVisit } from "./scope.ts";

export interface CookieOptions {
  /** Seconds. Without it or `expires`, the cookie ends with the browser's session. */
  maxAge?: number;
  expires?: Date;
  domain?: string;
  /** Default: the path base, or "/". */
  path?: string;
  /** Default: true. */
  httpOnly?: boolean;
  /** Default: true over HTTPS. */
  secure?: boolean;
  /** Default: "lax". */
  sameSite?: "lax" | "strict" | "none";
  /** Set it even without the consent that the app's cookie policy asks for. Default: false. */
  essential?: boolean;
}

export interface Cookies {
  get(name: string): string | undefined;
  /** Only in an action. */
  set(name: string, value: string, options?: CookieOptions): void;
  /** Only in an action. */
  delete(name: string, options?: Pick<CookieOptions, "domain" | "path">): void;
}

// Browsers drop a larger cookie without a word.
const maxCookieBytes = 4096;
// The Functions host takes 64 KB of headers from a worker, and answers 502 to more.
const maxBytesOfAllCookies = 48_000;
const sameSiteNames = { lax: "Lax", strict: "Strict", none: "None" };

/**
 * The visitor's cookies. Works in holes, actions and pages with `prerender = false`.
 * @example
 * const theme = cookies().get("theme") ?? "light";
 */
export function cookies(): Cookies {
  const visit = currentVisit("cookies()");
  const jar = (visit.cookies ??= parse(visit.visitor.cookie));
  return {
    get(name) {
      const value = jar.get(name);
      return value === undefined ? undefined : decode(value);
    },
    set: (name, value, options) => write(visit, jar, name, encodeURIComponent(value), options ?? {}),
    delete: (name, options) => write(visit, jar, name, "", { ...options, maxAge: 0 }),
  };
}

function parse(header: string): Map<string, string> {
  const jar = new Map<string, string>();
  for (const pair of header.split(";")) {
    const equals = pair.indexOf("=");
    const name = pair.slice(0, equals).trim();
    // Browsers send the most specific cookie of a name first.
    if (equals > 0 && !jar.has(name)) jar.set(name, pair.slice(equals + 1).trim());
  }
  return jar;
}

function decode(raw: string): string {
  const value = raw.length > 1 && raw.startsWith('"') && raw.endsWith('"') ? raw.slice(1, -1) : raw;
  try {
    return decodeURIComponent(value);
  } catch {
    // Not percent-encoded after all, as in "100%".
    return value;
  }
}

function write(visit: Visit, jar: Map<string, string>, name: string, value: string, options: CookieOptions): void {
  const effects = currentEffects("Changing a cookie");
  if (!/^[\w!#$%&'*+.^`|~-]+$/.test(name)) throw new Error(`${JSON.stringify(name)} is not a valid cookie name.`);
  if (name.length + value.length > maxCookieBytes) {
    throw new Error(`The cookie "${name}" is over the ${maxCookieBytes} bytes that browsers keep.`);
  }
  const { maxAge, expires, domain, path = currentBase().path || "/", httpOnly = true, sameSite = "lax" } = options;
  const attributes = [
    `Path=${path}`,
    domain && `Domain=${domain}`,
    maxAge !== undefined && `Max-Age=${Math.floor(maxAge)}`,
    expires && `Expires=${expires.toUTCString()}`,
    httpOnly && "HttpOnly",
    (options.secure ?? visit.url.protocol === "https:") && "Secure",
    `SameSite=${sameSiteNames[sameSite.toLowerCase() as typeof sameSite] ?? sameSiteNames.lax}`,
  ].filter((attribute) => typeof attribute === "string" && attribute !== "") as string[];
  const unsafe = attributes.find((attribute) => /[^ -:<-~]/.test(attribute));
  if (unsafe) throw new Error(`The cookie "${name}" has an invalid option: ${JSON.stringify(unsafe)}.`);

  const header = [`${name}=${value}`, ...attributes].join("; ");
  if (
    [...effects.cookies.map((cookie) => cookie.header), header].join("\r\nSet-Cookie: ").length > maxBytesOfAllCookies
  ) {
    throw new Error(`With "${name}", this action's cookies are over the limit of ${maxBytesOfAllCookies} bytes.`);
  }
  effects.cookies.push({ header, essential: options.essential === true });
  const expired = maxAge === undefined ? expires !== undefined && expires <= new Date() : maxAge <= 0;
  if (expired) jar.delete(name);
  else jar.set(name, value);
}
