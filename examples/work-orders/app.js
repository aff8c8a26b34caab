// The code flow with PKCE, by hand, to show how little there is to it. A real frontend uses an OpenID library.

/** @type {{ issuer: string, clientId: string }} */
const { issuer, clientId } = await (await fetch("config.json")).json();
/** @type {{ authorization_endpoint: string, token_endpoint: string, end_session_endpoint: string }} */
const provider = await (await fetch(`${issuer}/.well-known/openid-configuration`)).json();
const here = `${location.origin}/`;
const answer = new URLSearchParams(location.search);

/** @type {(id: string) => HTMLElement} */
const element = (id) => document.getElementById(id) ?? document.body;

/** @type {(address: string, parameters: Record<string, string>) => void} */
const go = (address, parameters) => location.assign(`${address}?${new URLSearchParams(parameters)}`);

/** @returns {Promise<void>} */
async function signIn() {
  const [state, verifier] = [crypto.randomUUID(), crypto.randomUUID() + crypto.randomUUID()];
  sessionStorage.setItem(state, verifier);
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", new TextEncoder().encode(verifier)));
  const challenge = btoa(String.fromCharCode(...digest)).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  go(provider.authorization_endpoint, {
    client_id: clientId,
    redirect_uri: here,
    response_type: "code",
    scope: "openid",
    state,
    code_challenge: challenge,
    code_challenge_method: "S256",
  });
}

/** @type {(code: string, verifier: string) => Promise<void>} */
async function show(code, verifier) {
  const exchange = { grant_type: "authorization_code", client_id: clientId, redirect_uri: here, code, code_verifier: verifier };
  const tokens = await (await fetch(provider.token_endpoint, { method: "POST", body: new URLSearchParams(exchange) })).json();
  if (tokens.error) throw new Error(tokens.error_description);
  element("sign-out").onclick = () => go(provider.end_session_endpoint, { id_token_hint: tokens.id_token });
  const response = await fetch(`${issuer}/graphql`, {
    method: "POST",
    headers: { authorization: `Bearer ${tokens.access_token}`, "content-type": "application/json" },
    body: JSON.stringify({ query: "{ me { name } viewer { labor { laborId database { name } } } mappings { totalCount } }" }),
  });
  const { data, errors } = await response.json();
  if (!data?.me || !data.viewer?.labor) throw new Error(errors?.[0]?.message);
  const { me, viewer, mappings } = data;
  element("who").textContent = `${me.name}, you are Labor ${viewer.labor.laborId} in ${viewer.labor.database.name}.`;
  // Null, beside an error, unless the application may read labors and links.
  if (mappings) element("crew").textContent = `Work there can be assigned to ${mappings.totalCount} people who sign in.`;
}

element("again").onclick = signIn;
element("sign-out").onclick = () => go(provider.end_session_endpoint, { client_id: clientId });
const [code, verifier] = [answer.get("code"), sessionStorage.getItem(answer.get("state") ?? "")];
history.replaceState(null, "", here);
if (code && verifier) await show(code, verifier).catch((cause) => (element("who").textContent = cause.message));
else if (verifier) element("who").textContent = answer.get("error_description");
else await signIn();
