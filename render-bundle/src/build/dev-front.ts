// Runs in `npm run dev`: Vite answers for modules and public/, and the Functions host for everything else.
import { request as forward, type ServerResponse } from "node:http";
import type { Connect, Plugin } from "vite";
import { devErrorPage } from "../shared/dev-error-page.ts";

/** `findProblem` gives what keeps the app from loading, if anything does. */
export function frontPlugin(hostPort: number, findProblem: () => Promise<string | undefined>): Plugin {
  const toHost: Connect.NextHandleFunction = (request, response, next) => void pass(request, response).catch(next);

  async function pass(request: Connect.IncomingMessage, response: ServerResponse): Promise<void> {
    const problem = await findProblem();
    if (problem) return void response.writeHead(500, { "content-type": "text/html" }).end(devErrorPage(problem));

    const { method, headers, originalUrl: path } = request;
    const upstream = forward({ host: "127.0.0.1", port: hostPort, method, path, headers }, (answer) => {
      response.writeHead(answer.statusCode ?? 502, answer.headers);
      answer.on("error", () => response.destroy()).pipe(response);
    });
    upstream.on("error", () => response.destroy());
    response.on("close", () => response.writableFinished || upstream.destroy());
    request.pipe(upstream);
  }

  return {
    name: "fermata:front",
    configureServer({ middlewares }) {
      // Vite would take a request for the page /actions to mean the file actions.ts.
      middlewares.use((request, response, next) => {
        const forPage =
          request.headers.accept === "text/x-component" || !/^\/@|\./.test(request.url?.split("?")[0] ?? "");
        if (forPage && !request.url?.startsWith("/__")) toHost(request, response, next);
        else next();
      });
      return () => void middlewares.use(toHost);
    },
  };
}
