// A page's script that gives oidc-client-ts the three settings that it cannot do without, and no other.

import { UserManager } from "oidc-client-ts";

/** @type {{ issuer: string, clientId: string }} */
const { issuer, clientId } = await (await fetch("/config.json")).json();
const here = `${location.origin}/library`;
const manager = new UserManager({ authority: issuer, client_id: clientId, redirect_uri: here });

/** @type {(text: string) => void} */
const say = (text) => document.body.append(Object.assign(document.createElement("p"), { textContent: text }));

/** @type {(text: string, onclick: () => unknown) => void} */
const offer = (text, onclick) => document.body.append(Object.assign(document.createElement("button"), { textContent: text, onclick }));

/** @type {(accessToken: string) => Promise<string>} */
async function laborId(accessToken) {
  const traceparent = "00-0af7651916cd43dd8448eb211c80319c-b7ad6b7169203331-01";
  const response = await fetch(`${issuer}/graphql`, {
    method: "POST",
    headers: { authorization: `Bearer ${accessToken}`, "content-type": "application/json", traceparent },
    body: JSON.stringify({ query: "{ viewer { labor { laborId } } }" }),
  });
  return (await response.json()).data.viewer.labor.laborId;
}

if (location.search.includes("code=")) await manager.signinCallback();
history.replaceState(null, "", here);
const user = await manager.getUser();
if (user) {
  say(`${user.profile.name} is Labor ${await laborId(user.access_token)}`);
  offer("Renew", async () => say(`Renewed as ${(await manager.signinSilent())?.profile.labor_id}`));
  offer("Sign out", () => manager.signoutRedirect());
} else {
  offer("Sign in", () => manager.signinRedirect());
}
