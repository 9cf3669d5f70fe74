import { Stockroom } from "fermata:dotnet";

export default async function Page({ params }) {
  return <h1>{await Stockroom.named(params.name)}</h1>;
}
