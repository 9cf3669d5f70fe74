"use client";
import { use, useState, type ComponentProps, type ReactNode, type SubmitEvent } from "react";
import { NavigatorContext } from "./contexts.ts";
import { withBase } from "./path-base.ts";

export interface FormProps extends Omit<ComponentProps<"form">, "action" | "method"> {
  /** The page that gets the fields as its query. Default: this one. */
  action?: string;
  /** Replace the current history entry instead of adding one. */
  replace?: boolean;
  /** False leaves scroll and focus where they are. Default: true. */
  scroll?: boolean;
}

/**
 * A GET form that changes page as a `Link` does. It has `aria-busy` until that page is on show.
 * @example
 * <Form action="/search"><input name="q" /></Form>
 */
export function Form({ action, replace = false, scroll, ...form }: FormProps): ReactNode {
  const navigator = use(NavigatorContext);
  const [trips, setTrips] = useState(0);

  function onSubmit(event: SubmitEvent<HTMLFormElement>): void {
    form.onSubmit?.(event);
    const url = event.defaultPrevented ? undefined : destinationOf(event.currentTarget, event.nativeEvent.submitter);
    if (!url) return;

    event.preventDefault();
    setTrips((count) => count + 1);
    const trip = navigator.follow(url.href, replace ? "replace" : "push", { scroll });
    void trip.finally(() => setTrips((count) => count - 1));
  }

  return <form aria-busy={trips > 0 || undefined} {...form} action={action && withBase(action)} onSubmit={onSubmit} />;
}

/** Where the browser would go. Nothing if that is not a page of this site, in this tab. */
function destinationOf(form: HTMLFormElement, button: HTMLElement | null): URL | undefined {
  // By attribute, as a field named "action" hides the form's property.
  const setting = (name: string): string => button?.getAttribute(`form${name}`) ?? form.getAttribute(name) ?? "";
  const url = new URL(setting("action") || location.href, document.baseURI);
  const isPlain = /^(get)?$/i.test(setting("method")) && /^(_self)?$/.test(setting("target"));
  if (!isPlain || url.origin !== location.origin) return undefined;

  const fields = Array.from(new FormData(form, button), ([name, value]) => [
    name,
    typeof value === "string" ? value.replace(/\r?\n/g, "\r\n") : value.name,
  ]);
  url.search = String(new URLSearchParams(fields));
  return url;
}
