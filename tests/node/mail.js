// An SMTP server on a free port. It prints that port, and then each mail as a line of JSON.

import { text } from "node:stream/consumers";
import { SMTPServer } from "smtp-server";

const server = new SMTPServer({
  allowInsecureAuth: true,
  disableReverseLookup: true,
  disabledCommands: ["STARTTLS"],
  onAuth: (auth, _session, done) => (auth.password === "mail password" ? done(null, { user: auth.username }) : done(new Error("No"))),
  onData: async (stream, session, done) => {
    console.log(JSON.stringify({ to: session.envelope.rcptTo.map((to) => to.address), raw: await text(stream) }));
    done();
  },
});
server.listen(0, "127.0.0.1", () => console.log(JSON.stringify(server.server.address())));
