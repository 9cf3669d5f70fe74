// Runs in `npm run dev`: Vite answers for modules and public/, and the Functions host for everything else.
import { request as forward, type IncomingMessage, type ServerResponse } from "node:http";
import { connect } from "node:net";
import type { Duplex } from "node:stream";
import { setTimeout } from "node:timers/promises";
import type { Connect, Plugin } from "vite";
import { devErrorPage } from "../node/dev-error-page.ts";

import { appEvents } from "./app-events.ts";

const longestRestartMs = 30_000;

/** `findProblem` gives what keeps the app from loading, if anything does. */
export function frontPlugin(hostPort: number, findProblem: () => Promise<string | undefined>): Plugin {
  // While .NET restarts, requests wait here.
  let isAway = true;
  appEvents.on("gone", () => (isAway = true));

  async function untilAppIsBack(): Promise<void> {
    const giveUp = Date.now() + longestRestartMs;
    while (isAway && Date.now() < giveUp) {
      const answer = await fetch(`http://127.0.0.1:${hostPort}/_fermata/health`).catch(() => undefined);
      await answer?.body?.cancel();
      if (answer && answer.status < 500) isAway = false;
      else await setTimeout(100);
    }
  }

  const toHost: Connect.NextHandleFunction = (request, response, next) => void pass(request, response).catch(next);

  async function pass(request: Connect.IncomingMessage, response: ServerResponse, isRetry = false): Promise<void> {
    await untilAppIsBack();
    const problem = await findProblem();
    if (problem) return void response.writeHead(500, { "content-type": "text/html" }).end(devErrorPage(problem));

    const { method, headers, originalUrl: path } = request;
    const upstream = forward({ host: "127.0.0.1", port: hostPort, method, path, headers }, (answer) => {
      response.writeHead(answer.statusCode ?? 502, answer.headers).flushHeaders();
      answer.on("error", () => response.destroy()).pipe(response);
    });
    upstream.on("error", () => {
      // .NET stops listening a moment before its pool ends. A post is never sent twice.
      if (method !== "GET" || response.headersSent || response.destroyed || isRetry) return response.destroy();
      isAway = true;
      pass(request, response, true).catch(() => response.destroy());
    });
    response.on("close", () => response.writableFinished || upstream.destroy());
    if (isRetry) upstream.end();
    else request.pipe(upstream);
  }

  return {
    name: "fermata:front",
    configureServer({ middlewares, config, httpServer }) {
      httpServer?.on("upgrade", (request: IncomingMessage, socket: Duplex, head: Buffer) => {
        if (!request.headers["sec-websocket-protocol"]?.startsWith("vite-")) tunnel(hostPort, request, socket, head);
      });
      middlewares.use((request, response, next) => {
        if (isForVite(request, config.base)) next();
        else toHost(request, response, next);
      });
      return () => void middlewares.use(toHost);
    },
  };
}

/** For the app's own WebSockets, such as SignalR's. */
function tunnel(port: number, { method, url, rawHeaders }: IncomingMessage, socket: Duplex, head: Buffer): void {
  const headers = rawHeaders.map((text, index) => text + (index % 2 === 0 ? ": " : "\r\n")).join("");
  const upstream = connect(port, "127.0.0.1");
  upstream.write(`${method} ${url} HTTP/1.1\r\n${headers}\r\n`, "latin1");
  upstream.write(head);
  upstream.on("error", () => socket.destroy());
  socket.on("error", () => upstream.destroy());
  socket.pipe(upstream).pipe(socket);
}

/** Where the app is in front, it asks before each of its requests, so that it never routes by an old manifest. */
export function behindAppPlugin(updateManifest: () => Promise<unknown>): Plugin {
  return {
    name: "fermata:behind-app",
    configureServer({ middlewares, config }) {
      middlewares.use(
        `${config.base}@fermata-manifest`,
        (_, response) => void updateManifest().then(() => response.end()),
      );
    },
  };
}

/** Vite would take a request for the page /actions to mean the file actions.ts. */
function isForVite({ url = "", method, headers }: Connect.IncomingMessage, base: string): boolean {
  if (url.startsWith("/__")) return true;
  const isRead = (method === "GET" || method === "HEAD") && headers.accept !== "text/x-component";
  return isRead && url.startsWith(base) && /^(@|__)|\./.test(url.slice(base.length).split("?")[0] ?? "");
}
