// A server that signs people in with Auth.js, on a free port, which it prints. The arguments are the issuer, the
// client ID, the response mode and, if it has one, the client secret.

import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { Auth } from "@auth/core";

const [issuer = "", clientId = "", mode, clientSecret] = process.argv.slice(2);
const authorization = mode === "query" ? undefined : { params: { response_mode: mode } };
/** @type {import("@auth/core").AuthConfig} */
const config = {
  basePath: "/auth",
  secret: crypto.randomUUID(),
  trustHost: true,
  // Its own page would fetch a logo, and these tests stay on this machine.
  providers: [{ id: "laborlink", name: "LaborLink", type: "oidc", issuer, clientId, clientSecret, authorization, style: { logo: "" } }],
};

/** @type {(request: Request) => Promise<Response>} */
async function answer(request) {
  const { origin, pathname } = new URL(request.url);
  if (pathname.startsWith("/auth/")) return Auth(request, config);
  // Auth.js ends only its own session, and then comes here.
  if (pathname === "/leave") {
    const provider = await (await fetch(`${issuer}/.well-known/openid-configuration`)).json();
    const query = new URLSearchParams({ client_id: clientId, post_logout_redirect_uri: origin });
    return Response.redirect(`${provider.end_session_endpoint}?${query}`, 303);
  }
  const session = await (await Auth(new Request(`${origin}/auth/session`, { headers: request.headers }), config)).json();
  const page = session
    ? `<p>Hello, ${session.user.name}</p><a href="/auth/signout?callbackUrl=/leave">Leave</a>`
    : `<p>No one is here</p><a href="/auth/signin?callbackUrl=/">Enter</a>`;
  return new Response(page, { headers: { "content-type": "text/html" } });
}

const server = createServer(async (incoming, outgoing) => {
  const headers = /** @type {Record<string, string>} */ (incoming.headers);
  const body = incoming.method === "POST" ? await text(incoming) : undefined;
  const response = await answer(new Request(`http://${headers.host}${incoming.url}`, { method: incoming.method, headers, body }));
  outgoing.writeHead(response.status, [...response.headers].flat()).end(await response.text());
});
server.listen(0, "127.0.0.1", () => console.log(JSON.stringify(server.address())));
