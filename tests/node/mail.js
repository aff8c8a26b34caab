// An SMTP server on a free port. It prints that port, and then each mail as a line of JSON. With a certificate and
// its key as arguments, it insists on STARTTLS. As Google's relay does, it refuses a greeting that is no host's name.

import { readFileSync } from "node:fs";
import { text } from "node:stream/consumers";
import { SMTPServer } from "smtp-server";

const [cert, key] = process.argv.slice(2).map((path) => readFileSync(path));
let [open, mostAtOnce] = [0, 0];

const server = new SMTPServer({
  ...(cert ? { cert, key } : { allowInsecureAuth: true, disabledCommands: ["STARTTLS"] }),
  disableReverseLookup: true,
  authMethods: ["PLAIN", "LOGIN", "XOAUTH2"],
  onConnect: (_session, done) => {
    mostAtOnce = Math.max(mostAtOnce, ++open);
    done();
  },
  onClose: () => open--,
  onAuth: ({ method, username, password, accessToken }, _session, done) => {
    const isRight = method === "XOAUTH2" ? accessToken?.startsWith("good") : password === "mail password";
    if (isRight) done(null, { user: `${username} ${accessToken ?? "password"}` });
    else done(new Error("Authentication unsuccessful"));
  },
  onMailFrom: (_address, session, done) => done(/^[a-z].*\./.test(session.hostNameAppearsAs) ? null : new Error("Invalid EHLO")),
  onData: async (stream, { envelope, hostNameAppearsAs: greeting, secure, user }, done) => {
    const to = envelope.rcptTo.map(({ address }) => address);
    console.log(JSON.stringify({ to, greeting, secure, user, mostAtOnce, raw: await text(stream) }));
    done();
  },
});
// A client that does not trust the certificate hangs up.
server.on("error", () => {});
server.listen(0, "127.0.0.1", () => console.log(JSON.stringify(server.server.address())));
