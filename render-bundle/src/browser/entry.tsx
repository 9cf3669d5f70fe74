// Runs in the browser: hydrates the document, and hands it to the router.
import { setServerCallback } from "@vitejs/plugin-rsc/browser";
import {
  startTransition,
  useDeferredValue,
  useInsertionEffect,
  useLayoutEffect,
  useState,
  type ReactNode,
} from "react";
import { hydrateRoot } from "react-dom/client";
import { NavigatorContext } from "../shared/contexts.ts";
import { digestOf, isInterrupt } from "../shared/digests.ts";
import { Document } from "../shared/Document.tsx";
import { noteActions } from "./action-homes.ts";
import { callAction } from "./action.ts";
import { cachedDocument, forgetFreshMark } from "./cached-document.ts";
import { clientModule } from "./client-modules.ts";
import { readInlinePage } from "./inline-page.ts";
import { BrowserNavigator, type View } from "./navigator.ts";
import { adoptStyles, applyStyles } from "./styles.ts";

function App({ navigator }: { navigator: BrowserNavigator }): ReactNode {
  const [latest, setView] = useState<View>(navigator.view);
  // The old page stays until the new one can be shown.
  const view = useDeferredValue(latest);
  // Before any component measures itself.
  useInsertionEffect(() => applyStyles(view.page.styles), [view]);
  // After the old page's layout effects have ended, and before the new one's begin.
  useInsertionEffect(() => noteActions(view.page), [view]);
  useLayoutEffect(() => navigator.connect(setView), [navigator]);
  useLayoutEffect(() => view.onShown?.(), [view]);
  return (
    <NavigatorContext value={navigator}>
      <Document page={view.page} />
    </NavigatorContext>
  );
}

/** React reports each Suspense boundary that a document has left open. */
function isHoleOfCachedDocument(error: unknown): boolean {
  return !!cachedDocument && /#419|could not finish this Suspense/.test(String(error));
}

async function start(): Promise<void> {
  forgetFreshMark();
  const first = await readInlinePage();
  const { page, formState, whenCutShort, giveUp } = first;
  adoptStyles(page.styles);
  const navigator = new BrowserNavigator(first);
  setServerCallback((id, args) => navigator.during(callAction(navigator, id, args)));
  void whenCutShort.then(() => navigator.router.refresh()).catch(giveUp);
  // An edit to a client component may have changed its stylesheets.
  for (const event of ["rsc:update", "vite:afterUpdate"]) {
    import.meta.hot?.on(event, () => void navigator.router.refresh().catch(() => location.reload()));
  }

  startTransition(() => {
    hydrateRoot(document, <App navigator={navigator} />, {
      formState,
      onCaughtError: (error) => isInterrupt(digestOf(error)) || console.error(error),
      // With a digest, it is the server's error: it is in the server's log, and a Boundary will catch it.
      onRecoverableError: (error) => digestOf(error) ?? (isHoleOfCachedDocument(error) || reportError(error)),
    });
  });
}

if (!import.meta.env.DEV) Object.assign(globalThis, { __vite_rsc_client_require__: clientModule });
void start();
