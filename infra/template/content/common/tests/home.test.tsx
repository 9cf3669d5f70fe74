import { withRequest } from "@fermata/react/testing";
import { Greeter } from "fermata:dotnet";
import { prerender } from "react-dom/static";
import { expect, test, vi } from "vitest";
import Home from "../app/pages/index.tsx";

test("the home page greets the visitor whom the cookie names", async () => {
  vi.mocked(Greeter.greet).mockResolvedValue({ text: "Good day.", made: new Date() });

  const { prelude } = await withRequest({ cookies: { name: "Ada" } }, () => prerender(<Home />));

  expect(await new Response(prelude).text()).toContain("Good day.");
  expect(Greeter.greet).toHaveBeenCalledWith("Ada");
});
