// Runs in server components.
import { Fragment, type ReactNode } from "react";
import { holeModules, routes } from "virtual:fermata/routes";
import type { PageAddress } from "../node/page-call.ts";
import { reactHooks } from "../node/react-hooks.ts";
import { assetBase, isUnder } from "../shared/path-base.ts";
import { PageBoundary } from "../shared/references.ts";
import type { Base, Params } from "../shared/types.ts";
import { liveHole } from "./live.tsx";

type ServerComponent<Props> = (props: Props) => ReactNode | Promise<ReactNode>;

export interface PageModule {
  default?: ServerComponent<{ params: Params }>;
  revalidate?: unknown;
  prerender?: unknown;
  authorize?: unknown;
  shell?: unknown;
  live?: unknown;
  cdn?: unknown;
  paths?: () => unknown;
}

export interface LayoutModule {
  default?: ServerComponent<{ params: Params; children: ReactNode }>;
  authorize?: unknown;
}

export async function loadRoute(route: string) {
  const entry = routes[route];
  if (!entry) throw new Error(`This build has no route ${route}.`);
  const [page, ...layouts] = await Promise.all([entry.page(), ...entry.layouts.map(({ load }) => load())]);
  return {
    file: entry.file,
    exports: page,
    Page: componentOf(page, entry.file),
    layouts: entry.layouts.map(({ file }, index) => {
      const layout = layouts[index] ?? {};
      return { file, Layout: componentOf(layout, file), authorize: layout.authorize };
    }),
  };
}

/** Loads all of an app's server code, so that any hole can be filled and a broken module shows at once. */
export async function loadRoutes(): Promise<void> {
  await Promise.all([...Object.keys(routes).map(loadRoute), ...holeModules.map((load) => load())]);
}

/** @param path The request's path base, if it is not the setting's. */
export function baseOf(path = assetBase): Base | undefined {
  if (path !== "" && Object.keys(routes).some((route) => isUnder(path, route))) return { path, isAlsoRoute: true };
  return path === assetBase ? undefined : { path };
}

export function hasOneShell(route: string, { shell, prerender }: PageModule): boolean {
  return shell === "route" && prerender !== false && route.includes("[");
}

/** A page inside its layouts. The keys keep a layout's state across navigation, and reset a page's. */
export async function pageTree(address: PageAddress, content?: ReactNode): Promise<ReactNode> {
  const { file: pageFile, exports, Page, layouts } = await loadRoute(address.route);
  const isForRoute = hasOneShell(address.route, exports);

  function paramsFor(Component: object): Params {
    if (!isForRoute) return address.params;
    // React would read them all to send them to a client component, which has useParams() instead.
    return "$$typeof" in Component ? {} : unreadableParams(address.route, pageFile);
  }

  const page = <PageBoundary key={address.pathname}>{content ?? <Page params={paramsFor(Page)} />}</PageBoundary>;
  return layouts.reduceRight<ReactNode>(
    (children, { file, Layout }) => (
      <Fragment key={file}>
        <Layout params={paramsFor(Layout)}>{children}</Layout>
      </Fragment>
    ),
    exports.live === true && !content ? [page, liveHole(address.pathname)] : page,
  );
}

/** In a draft too, so that it shows what the shell will. */
function unreadableParams(route: string, file: string): Params {
  const params = {};
  for (const [, name] of route.matchAll(/\[(?:\.\.\.)?([^[\]=.]+)/g)) {
    const get = (): undefined => {
      if (reactHooks.isDescribing) return undefined;
      throw new Error(`${file} has one shell for its route, so only a hole can read "${name}", from request().params.`);
    };
    Object.defineProperty(params, name!, { enumerable: true, get });
  }
  return params;
}

function componentOf<Component>(module: { default?: Component }, file: string): Component {
  if (module.default === undefined) {
    throw new Error(`${file} has no default export. Add one: export default function Page() { … }`);
  }
  return module.default;
}
