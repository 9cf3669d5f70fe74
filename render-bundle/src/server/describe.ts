// Runs in server components, for the build and for `paths()`.
import { routes } from "virtual:fermata/routes";
import type { Job } from "../process/job.ts";
import type { Params } from "../shared/types.ts";
import { hasOneShell, loadRoute } from "./routes.tsx";

/** A route in the manifest. Fermata.AspNetCore/Bundles/Manifest.cs reads it. */
export interface RouteDescription {
  route: string;
  prerender: boolean;
  revalidate?: number;
  authorize: boolean;
  /** Those of its layouts and its own. A visitor must pass them all. Null is the default policy. */
  policies: (string | null)[];
  hasOneShell: boolean;
  live: boolean;
  cdn?: number;
}

const yearSeconds = 366 * 24 * 3600;

export function routeNames(): string[] {
  return Object.keys(routes);
}

export async function describeRoute(route: string): Promise<RouteDescription> {
  const { file, exports, layouts } = await loadRoute(route);
  const { prerender = true, revalidate, authorize, paths, shell, live = false, cdn } = exports;
  const wrong = (name: string, wanted: string) => wrongExport(file, name, wanted);

  requireReadable(file, [prerender, revalidate, paths, shell, live, cdn]);
  if (typeof live !== "boolean") throw wrong("live", "true or false");
  if (live && !route.startsWith("/")) throw wrong("live", "left out, as any page can lead here");
  if (typeof prerender !== "boolean") throw wrong("prerender", "true or false");
  if (revalidate !== undefined && !(typeof revalidate === "number" && revalidate > 0 && revalidate < Infinity)) {
    throw wrong("revalidate", "a number of seconds above 0");
  }
  if (authorize && !route.startsWith("/")) throw wrong("authorize", "left out, as any page can lead here");
  if (paths !== undefined && typeof paths !== "function") throw wrong("paths", "a function");
  if (shell !== undefined && shell !== "route") throw wrong("shell", '"route", or left out');

  if (layouts[0]?.authorize) {
    throw wrongExport(
      layouts[0].file,
      "authorize",
      "left out, as the sign-in page needs this layout too. Put it in a _layout.tsx",
    );
  }

  const policies = [...new Set([...layouts, { file, authorize }].flatMap(policiesOf))];
  if (cdn !== undefined) {
    if (typeof cdn !== "number" || !Number.isInteger(cdn) || cdn < 1 || cdn > yearSeconds) {
      throw wrong("cdn", "a whole number of seconds, from 1 to a year");
    }
    if (policies.length > 0) throw wrong("cdn", "left out, as a cache would show this protected page to anyone");
    if (!prerender) throw wrong("cdn", "left out, as the page has no shell");
    if (!route.startsWith("/")) throw wrong("cdn", "left out, as any page can lead here");
  }

  return {
    route,
    prerender,
    revalidate,
    authorize: policies.length > 0,
    policies,
    hasOneShell: hasOneShell(route, exports),
    live,
    cdn,
  };
}

function policiesOf({ file, authorize = false }: { file: string; authorize?: unknown }): (string | null)[] {
  requireReadable(file, [authorize]);
  if (typeof authorize === "boolean") return authorize ? [null] : [];
  if (typeof authorize === "string" && authorize.trim() !== "") return [authorize];
  throw wrongExport(file, "authorize", "true or the name of a policy");
}

function requireReadable(file: string, exports: unknown[]): void {
  if (exports.some((value) => value instanceof Object && "$$typeof" in value)) {
    throw new Error(
      `${file} starts with "use client", so the server cannot read its exports. Move that part to another file.`,
    );
  }
}

function wrongExport(file: string, name: string, wanted: string): Error {
  return new Error(`${file}: the export "${name}" must be ${wanted}.`);
}

/** Answers with the parameters that a route wants prerendered ahead. */
export async function sendPaths(job: Job): Promise<void> {
  const { file, exports } = await loadRoute(job.route);
  const paths = (await job.race(Promise.resolve(exports.paths?.()))) ?? [];
  if (!Array.isArray(paths) || !paths.every((params) => typeof params === "object" && params !== null)) {
    throw new Error(`${file}: paths() must return an array of objects, such as [{ id: "7" }].`);
  }
  job.reply.end(JSON.stringify(paths.map(asText)));
}

function asText(params: object): Params {
  return Object.fromEntries(
    Object.entries(params)
      .filter(([, value]) => value !== undefined && value !== null)
      .map(([name, value]) => [name, Array.isArray(value) ? value.map(String) : String(value)]),
  );
}
