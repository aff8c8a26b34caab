// A certified OpenID provider on a free port, which prints its issuer. The first argument is the redirect URI.
// With a second, userinfo is a signed token.
// Any password will do, and the login name is the part of the email before the @.

import { once } from "node:events";
import { createServer } from "node:http";
import Provider from "oidc-provider";

const server = createServer().listen(0, "127.0.0.1");
await once(server, "listening");
const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
const issuer = `http://127.0.0.1:${port}`;

const [redirectUri = "", signsUserinfo] = process.argv.slice(2);

/** @type {import("oidc-provider").FindAccount} */
const findAccount = (_context, id) => ({
  accountId: id,
  claims: () => ({ sub: id, email: `${id}@example.com`, email_verified: true, name: id === "bo" ? "Bo Lind" : "Ada Okafor" }),
});

const provider = new Provider(issuer, {
  clients: [
    {
      client_id: "laborlink",
      client_secret: "a secret: with+odd/signs",
      redirect_uris: [redirectUri],
      post_logout_redirect_uris: [new URL("/signed-out", redirectUri).href],
      ...(signsUserinfo && { userinfo_signed_response_alg: "RS256" }),
    },
  ],
  features: { jwtUserinfo: { enabled: true } },
  claims: { email: ["email", "email_verified"], profile: ["name"] },
  pkce: { required: () => true },
  findAccount,
});

// Its own pages load a web font, and these tests stay on this machine.
provider.use(async (context, next) => {
  await next();
  if (typeof context.body === "string") context.body = context.body.replace(/@import url\([^)]*\);/g, "");
});
server.on("request", provider.callback());
console.log(`issuer ${issuer}`);
