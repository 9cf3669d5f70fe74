import { Stockroom } from "fermata:dotnet";

export default async function Page({ params }) {
  const [tenant, [slug]] = [Number(params.tenant), params.slug];
  return <h1>{slug ? (await Stockroom.story(tenant, slug)).reactions.length : await Stockroom.stories(tenant)}</h1>;
}
