// TLS on a free port, which it prints, in front of a port on loopback. The arguments are that port, a
// certificate and its key.

import { readFileSync } from "node:fs";
import { connect } from "node:net";
import { pipeline } from "node:stream";
import { createServer } from "node:tls";

const [port = "", cert = "", key = ""] = process.argv.slice(2);
const server = createServer({ cert: readFileSync(cert), key: readFileSync(key) }, (outer) => {
  pipeline(outer, connect(Number(port), "127.0.0.1"), outer, () => {});
});
server.listen(0, "127.0.0.1", () => console.log(JSON.stringify(server.address())));
