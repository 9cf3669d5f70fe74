import { Link } from "@fermata/react/client";
import { cookies, perRequest, redirect } from "@fermata/react/server";
import { Suspense } from "react";
import { Subscribe } from "../../parts/client.jsx";

const Items = perRequest("items", () => <p id="items">{`items:${cookies().get("items") ?? ""}`}</p>);

export default function Page({ params: { name } }) {
  if (name.startsWith("to-")) redirect(`/p/${name.slice(3).replace("~", "#")}`);
  return (
    <>
      <h1>{name}</h1>
      {/* As tall as the hole, so that its coming does not push the last link out of view. */}
      <Suspense fallback={<p>…</p>}>
        <Items />
      </Suspense>
      <Subscribe id="in-page" />
      <Link id="archive" href="/archive.zip">
        Archive
      </Link>
      <p style={{ height: 3000 }} />
      <Link id="two" href="/p/still" scroll={false}>
        Stay down here
      </Link>
    </>
  );
}
