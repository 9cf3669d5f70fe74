import { notFound, perRequest, redirect, request } from "@fermata/react/server";
import { Suspense } from "react";

export const shell = "route";
export const paths = () => ["gone", "moved", ...Array(1005).keys()].map((id) => ({ id }));

const Item = perRequest("item", () => {
  const { id } = request().params;
  if (id === "gone") notFound();
  if (id === "moved") redirect("/");
  return <h1>{id}</h1>;
});

export default function Page() {
  return (
    <Suspense>
      <Item />
    </Suspense>
  );
}
