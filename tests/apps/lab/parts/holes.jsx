import { cookies, perRequest, request } from "@fermata/react/server";
import { Suspense } from "react";
import { ask } from "./backend.js";
import { Counter } from "./client.jsx";

if (process.env.LAB_IMPORT === "throws") throw new Error("the lab throws on import");
if (process.env.LAB_IMPORT) await ask(process.env.LAB_IMPORT);

export const Visitor = perRequest("visitor", ({ id = "visitor" }) => (
  <p id={id}>{cookies().get("name") ?? "nobody"}</p>
));

export const Held = perRequest("held", async ({ name, id = "hole", children }) => {
  const value = await ask(name, request().signal);
  return (
    <div>
      <p id={id}>{`hole:${value}`}</p>
      <Counter id={`${id}-counter`} />
      {children}
    </div>
  );
});

export function Later({ children }) {
  return <Suspense fallback={<p className="skeleton">Loading</p>}>{children}</Suspense>;
}
