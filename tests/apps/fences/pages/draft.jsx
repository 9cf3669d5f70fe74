import { perRequest } from "@fermata/react/server";
import { Office } from "fermata:dotnet";
import { Suspense } from "react";
import { Draft } from "../parts/Editor.jsx";

const Unsaved = perRequest("unsaved", async () => <p id="unsaved">{await Office.unsaved()}</p>);

export default function Page() {
  return (
    <>
      <Draft />
      <Suspense>
        <Unsaved />
      </Suspense>
    </>
  );
}
