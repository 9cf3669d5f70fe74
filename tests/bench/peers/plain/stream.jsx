// Plain Node with renderToPipeableStream.
import { createServer } from "node:http";
import { constants, createGzip } from "node:zlib";
import { use } from "react";
import { renderToPipeableStream } from "react-dom/server";
import { CartLine, lookUp, Picks } from "../page/content.jsx";
import { Document } from "./document.jsx";

function Later({ Component, visitor }) {
  return <Component visitor={use(visitor)} />;
}

createServer((request, response) => {
  const cookies = new URLSearchParams(request.headers.cookie?.replaceAll("; ", "&"));
  const hole = (Component) => (
    <Later Component={Component} visitor={lookUp(cookies.get("visitor"), cookies.get("wait"))} />
  );
  const page = <Document count={Number(request.url.split("/")[2])} cart={hole(CartLine)} picks={hole(Picks)} />;

  const stream = renderToPipeableStream(page, {
    onShellReady() {
      response.writeHead(200, { "content-type": "text/html; charset=utf-8", "content-encoding": "gzip" });
      // The fastest level, as in the .NET servers. React flushes it whenever a part is complete.
      stream.pipe(createGzip({ level: constants.Z_BEST_SPEED })).pipe(response);
    },
    onShellError: () => response.writeHead(500).end(),
  });
}).listen(Number(process.argv[2]), "127.0.0.1");
