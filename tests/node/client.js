// Discovery, sign-in, userinfo, refresh and sign-out with openid-client. The arguments are the issuer, the
// client ID and the redirect URI. It prints each address that a browser must visit, and reads where that ended.

import { createInterface } from "node:readline";
import * as client from "openid-client";

const [issuer = "", clientId = "", redirectUri = ""] = process.argv.slice(2);
const lines = createInterface({ input: process.stdin })[Symbol.asyncIterator]();

/** @type {(address: URL) => Promise<URL>} */
async function visit(address) {
  console.log(address.href);
  return new URL((await lines.next()).value);
}

const execute = [client.allowInsecureRequests, client.enableNonRepudiationChecks];
const config = await client.discovery(new URL(issuer), clientId, undefined, client.None(), { execute });
const [verifier, state, nonce] = [client.randomPKCECodeVerifier(), client.randomState(), client.randomNonce()];
const callback = await visit(
  client.buildAuthorizationUrl(config, {
    redirect_uri: redirectUri,
    scope: "openid",
    code_challenge: await client.calculatePKCECodeChallenge(verifier),
    code_challenge_method: "S256",
    state,
    nonce,
  }),
);
const checks = { pkceCodeVerifier: verifier, expectedState: state, expectedNonce: nonce, maxAge: 600 };
const tokens = await client.authorizationCodeGrant(config, callback, checks);
const userinfo = await client.fetchUserInfo(config, tokens.access_token, tokens.claims()?.sub ?? "");
const refreshed = await client.refreshTokenGrant(config, tokens.refresh_token ?? "");

const farewell = { id_token_hint: refreshed.id_token ?? "", post_logout_redirect_uri: redirectUri, state: "bye" };
const afterwards = await visit(client.buildEndSessionUrl(config, farewell));
const refusal = await client.refreshTokenGrant(config, refreshed.refresh_token ?? "").catch((cause) => cause.error);
console.log(JSON.stringify({ claims: refreshed.claims(), userinfo, afterwards, refusal }));
process.exit();
