// Runs in server components: the door to the SSR environment, which has its own copy of React.

export type Ssr = typeof import("../ssr/entry.ts");

let loaded: Promise<Ssr> | undefined;

export function loadSsr(): Promise<Ssr> {
  // In development an edit replaces the module.
  if (!loaded || import.meta.env.DEV) loaded = import.meta.viteRsc.loadModule<Ssr>("ssr", "index");
  return loaded;
}
