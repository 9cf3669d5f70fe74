// @vitest-environment jsdom
import { Form, Link, useBlocker, useParams, usePathname, useSearchParams } from "@fermata/react/client";
import { cookies, notFound, perRequest, redirect, request, variant } from "@fermata/react/server";
import { TestRouter, withRequest } from "@fermata/react/testing";
import { attempt, Cart, Catalogue, ServiceError } from "fermata:dotnet";
import { Catalogue as Queries } from "fermata:queries";
import { route } from "fermata:routes";
import { act } from "react";
import { createRoot } from "react-dom/client";
import { expect, test, vi } from "vitest";
import { addToCart } from "../../render-bundle/app/actions.ts";

globalThis.IS_REACT_ACT_ENVIRONMENT = true;

async function render(element) {
  const parent = document.body.appendChild(document.createElement("div"));
  await act(async () => createRoot(parent).render(element));
  return parent;
}

const click = (element) => act(async () => (element.click(), new Promise((resolve) => setTimeout(resolve))));

function Place({ isDirty = false }) {
  const { isBlocked, proceed } = useBlocker(isDirty);
  return (
    <>
      <output>{`${usePathname()} ${useSearchParams()} ${useParams().id}`}</output>
      <Link href={route("/products/[id=int]", { id: 8 })}>Next</Link>
      <Form action="/search">
        <button name="q" value="fork">
          Search
        </button>
      </Form>
      {isBlocked && <input type="button" onClick={proceed} />}
    </>
  );
}

test("links and forms move a TestRouter", async () => {
  const onNavigate = vi.fn();
  const page = await render(
    <TestRouter url="/products/7?tab=a" params={{ id: "7" }} onNavigate={onNavigate}>
      <Place />
    </TestRouter>,
  );
  expect(page.querySelector("output").textContent).toBe("/products/7 tab=a 7");

  await click(page.querySelector("a"));
  await click(page.querySelector("button"));

  expect(page.querySelector("output").textContent).toBe("/search q=fork 7");
  expect(onNavigate.mock.calls).toEqual([["/products/8"], ["/search?q=fork"]]);
});

test("a blocker holds a TestRouter", async () => {
  const page = await render(
    <TestRouter>
      <Place isDirty />
    </TestRouter>,
  );
  await click(page.querySelector("a"));
  expect(page.querySelector("output").textContent).toMatch(/^\/ /);

  await click(page.querySelector("input"));
  expect(page.querySelector("output").textContent).toMatch(/^\/products\/8/);
});

test("server code gets its own request", async () => {
  const Hole = perRequest("hole", async () => {
    await Promise.resolve();
    return [cookies().get("a"), request().user?.name, request().url.search, variant("tenant")];
  });
  const given = { cookies: { a: "é;" }, user: { name: "Ada" }, url: "/?b", variant: { tenant: "x" } };

  expect(await Promise.all([withRequest(given, Hole), withRequest({ variant: { tenant: "y" } }, Hole)])).toEqual([
    ["é;", "Ada", "?b", "x"],
    [undefined, undefined, "", "y"],
  ]);
  await expect(withRequest({}, () => redirect("/a"))).rejects.toThrow("redirect: /a");
  await expect(withRequest({}, notFound)).rejects.toThrow("notFound");
  expect(() => cookies()).toThrow("outside a request");
});

test("services are mocks, which say so until they are given a result", async () => {
  expect(() => Catalogue.find(1)).toThrow("vi.mocked(Catalogue.find)");
  expect(Queries.suggest).toBe(Catalogue.suggest);

  vi.mocked(Cart.add).mockRejectedValue(new ServiceError("Sold out.", "sold-out"));
  expect(await attempt(Cart.add, 1)).toMatchObject({ ok: false, code: "sold-out" });
  expect(await withRequest({}, () => addToCart(null, new FormData()))).toMatchObject({ message: "Sold out." });
});
