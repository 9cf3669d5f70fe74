import { perRequest, request } from "@fermata/react/server";
import { Probe } from "fermata:dotnet";
import { Suspense } from "react";

async function Inner() {
  const response = await fetch(`${process.env.BACKEND}/${request().url.searchParams.get("key")}?secret=1`);
  return <p>{await response.text()}</p>;
}

const Slow = perRequest("slow", async () => (
  <div title={await Probe.who()}>
    <Suspense>
      <Inner />
    </Suspense>
  </div>
));
const Quick = perRequest("quick", () => <p>Quick</p>);
const Failing = perRequest("failing", () => Promise.reject(new Error("a secret of the hole")));

export default function Page() {
  return [Slow, Quick, Failing].map((Hole, index) => (
    <Suspense key={index}>
      <Hole />
    </Suspense>
  ));
}
