"use client";
import { Desk, Doors, Echo, ServiceError } from "fermata:queries";
import { use, useEffect } from "react";
import { everything } from "../../apart/parts/values.js";
import { relay, save } from "./desk-actions.js";

async function noted(key, note) {
  if ((await Desk.noted(key)).includes(note)) return;
  await noted(key, note);
}

async function failure(call) {
  try {
    return `no failure: ${await call()}`;
  } catch (error) {
    return error instanceof ServiceError ? `${error.code} ${Object.keys(error.fields)}`.trim() : error.message;
  }
}

/** Puts what a test calls on the window. */
export function Console() {
  useEffect(() => {
    Object.assign(window, { Desk, Doors, Echo, everything, relay, save, noted, failure });
  }, []);
  return <p id="console">Console</p>;
}

const asked = new WeakMap();

export function Who({ once }) {
  if (!asked.has(once)) asked.set(once, Desk.who());
  return <p id="who">{use(asked.get(once))}</p>;
}
