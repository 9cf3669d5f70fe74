import { cookies, perRequest } from "@fermata/react/server";
import { Stockroom } from "fermata:dotnet";
import { Suspense } from "react";

// The visitor's cookie names their tenant.
const Own = perRequest("own story", async ({ number }) => {
  const tenant = Number(cookies().get("name"));
  const story = await Stockroom.story(tenant, `story-${number}${tenant}`);
  return <span>{` tenant ${story.tenant}: ${story.reactions.length} of ${await Stockroom.stories(tenant)}`}</span>;
});

export const live = true;

export default async function Page({ params }) {
  return (
    <h1>
      {(await Stockroom.find(Number(params.number))).name}
      <Suspense>
        <Own number={params.number} />
      </Suspense>
    </h1>
  );
}
