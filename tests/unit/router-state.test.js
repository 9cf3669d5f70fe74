import { expect, test } from "vitest";
import { maxHops, next } from "../../render-bundle/src/browser/router-state.ts";

const at = (path) => new URL(path, "http://localhost");
const start = { url: at("/a"), trip: { url: at("/a") }, isLoading: false, choices: 0, stale: false };
const go = (state, path) => next(state, { type: "go", url: at(path), move: "push" })[0];

test("the answer to an earlier trip is ignored", () => {
  const first = go(start, "/b");
  const second = go(first, "/c");
  expect(next(second, { type: "shown", trip: first.trip, url: at("/b") })).toEqual([second]);
});

test("a refresh waits for a navigation, and follows it", () => {
  const going = go(start, "/b");
  const [owing] = next(going, { type: "refresh", location: at("/a") });
  expect(owing.trip).toBe(going.trip);

  const [shown, effects] = next(owing, { type: "shown", trip: going.trip, url: at("/b") });
  const [refreshing] = next(shown, { type: "settled", trip: going.trip, location: at("/b") });
  expect([effects.enter, refreshing.isLoading, refreshing.trip.url.pathname]).toEqual(["push", true, "/b"]);
});

test.each([
  [0, "/b"],
  [1, "/paid"],
])("an action that began after %i navigations of one leads to %s", (choices, path) => {
  const [state] = next(go(start, "/b"), { type: "acted", location: at("/a"), choices, redirect: at("/paid") });
  expect(state.trip.url.pathname).toBe(path);
});

test("what is no page is left to the browser", () => {
  const going = go(start, "/file.zip");
  const [state, { leave }] = next(going, { type: "noPage", trip: going.trip, location: at("/a") });
  expect([state.isLoading, leave.url.pathname]).toEqual([false, "/file.zip"]);
});

test("holes that redirect in a circle end in an error", () => {
  const circling = { ...start, trip: { url: at("/a"), hops: maxHops } };
  expect(() => next(circling, { type: "interrupted", redirect: at("/a") })).toThrow("Too many redirects");
});
