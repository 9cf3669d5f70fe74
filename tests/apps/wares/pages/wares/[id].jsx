import { notFound } from "@fermata/react/server";
import { Stockroom } from "fermata:dotnet";
import { ask } from "../../../lab/parts/backend.js";

async function rename(form) {
  "use server";
  const save = form.has("own") ? Stockroom.saveInOwnTransaction : Stockroom.save;
  await save(Number(form.get("id")), form.get("name"));
}

export default async function Page({ params }) {
  await ask(process.env.RENDERS);
  const ware = (await Stockroom.find(Number(params.id))) ?? notFound();
  return (
    <form action={rename}>
      <h1>{ware.name}</h1>
      <input type="hidden" name="id" value={ware.id} />
    </form>
  );
}
