import { Wares } from "fermata:dotnet";

export const live = true;
export const prerender = false;

export default async function Page({ params }) {
  return <h1>{(await Wares.find(Number(params.id))).price}</h1>;
}
