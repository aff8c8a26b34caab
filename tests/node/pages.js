// Two frontends that are only pages, on a free port, which it prints: the example, at /, and one that uses
// oidc-client-ts, at /library. The arguments are the issuer and the client ID.

import { readFileSync } from "node:fs";
import { createServer } from "node:http";

const [issuer, clientId] = process.argv.slice(2);
const page = `<!doctype html><title>Library</title><link rel="icon" href="data:,">
  <script type="importmap">{ "imports": { "oidc-client-ts": "/oidc-client-ts.js", "jwt-decode": "/jwt-decode.js" } }</script>
  <script type="module" src="/library.js"></script>`;

/** @type {Record<string, string | Buffer>} */
const files = {
  "/": readFileSync("../../examples/work-orders/index.html"),
  "/app.js": readFileSync("../../examples/work-orders/app.js"),
  "/config.json": JSON.stringify({ issuer, clientId }),
  "/library": page,
  "/library.js": readFileSync("library.js"),
  "/oidc-client-ts.js": readFileSync("node_modules/oidc-client-ts/dist/esm/oidc-client-ts.js"),
  "/jwt-decode.js": readFileSync("node_modules/jwt-decode/build/esm/index.js"),
};

const server = createServer((request, response) => {
  const [path = ""] = (request.url ?? "").split("?");
  response.writeHead(path in files ? 200 : 404, { "content-type": path.endsWith(".js") ? "text/javascript" : "text/html" });
  response.end(files[path]);
});
server.listen(0, "127.0.0.1", () => console.log(JSON.stringify(server.address())));
