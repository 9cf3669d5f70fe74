import { Form, Link } from "@fermata/react/client";
import { cookies, perRequest, redirect } from "@fermata/react/server";
import { Suspense } from "react";
import { Editor, Query } from "../../parts/Editor.jsx";

const Items = perRequest("edited items", () => <p id="items">{`items:${cookies().get("items") ?? ""}`}</p>);

export default function Page({ params: { name } }) {
  if (name.startsWith("to-")) redirect(`/edit/${name.slice(3)}`);
  return (
    <>
      <h1>{name}</h1>
      <Editor />
      <Suspense>
        <Query />
        <Items />
      </Suspense>
      <Link href="/edit/linked">Link</Link>
      <Form action="/edit/found?dropped#top" id="search">
        <input name="action" aria-label="Words" />
        <button name="by" value="date">
          Search
        </button>
      </Form>
    </>
  );
}
