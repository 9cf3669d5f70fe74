import { notFound } from "@fermata/react/server";
import { Stockroom } from "fermata:dotnet";

export const live = true;
export const prerender = false;

export default async function Page({ params }) {
  const ware = (await Stockroom.find(Number(params.id))) ?? notFound();
  return (
    <>
      <h1>{ware.name}</h1>
      <input aria-label="Note" />
    </>
  );
}
