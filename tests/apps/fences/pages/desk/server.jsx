import { perRequest, request } from "@fermata/react/server";
import { Desk } from "fermata:dotnet";
import { Suspense } from "react";
import { Who } from "../../parts/Desk.jsx";

const Hole = perRequest("desk", async () => {
  const query = request().url.searchParams;
  const parts = [];
  try {
    for await (const part of Desk.talk(query.get("key"), query.has("fail"))) {
      parts.push(part);
      if (query.has("break")) break;
      await Desk.release(query.get("key"));
    }
  } catch (error) {
    parts.push(error.message);
  }
  return (
    <>
      <pre id="parts">{parts.join()}</pre>
      <Who once={{}} />
    </>
  );
});

export default function Page() {
  return (
    <Suspense>
      <Hole />
    </Suspense>
  );
}
