// Plain LDAP on a free port, which it prints, in front of the directory on loopback. The argument is the directory's
// authority. As each connection closes, it prints all that the client sent.

import { readFileSync } from "node:fs";
import { createServer } from "node:net";
import { pipeline } from "node:stream";
import { connect } from "node:tls";

const ca = readFileSync(process.argv[2] ?? "");
const server = createServer((client) => {
  let sent = "";
  client.on("data", (bytes) => (sent += bytes.toString("latin1")));
  client.on("close", () => console.log(JSON.stringify(sent)));
  pipeline(client, connect({ host: "127.0.0.1", port: 636, ca }), client, () => {});
});
server.listen(0, "127.0.0.1", () => console.log(JSON.stringify(server.address())));
