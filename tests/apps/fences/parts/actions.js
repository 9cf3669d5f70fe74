"use server";
import { redirect, request } from "@fermata/react/server";
import { Office, Orders, submit } from "fermata:dotnet";

const tell = () => redirect(`/?ran-for=${request().params.org ?? ""}`);

export const ofOrg = async () => tell();
export const ofSettings = async () => tell();
export const ofFiles = async () => tell();
export const ofClub = async () => tell();
export const ofBoard = async () => tell();

export async function autosave(text) {
  await Office.addNote(`${text} of ${request().params.org}`);
  redirect("/members");
}

export async function draft(_, form) {
  const state = await submit(Office.draft, form);
  if (form.has("throw")) throw new Error("The draft has failed.");
  return state;
}

export const toMembers = async () => redirect("/members");

export async function walk(form) {
  redirect(`/?ok=${(await submit(Orders.walk, form)).ok}`);
}
