//! The addresses at a provider that a browser is sent to.

use url::Url;

use super::{Metadata, ProviderSettings};
use crate::{
    providers::{Attempt, Prompt},
    store::secrets::digest,
};

/// Servers refuse a much longer address, and a token with hundreds of groups is one.
const LONGEST_HINT: usize = 6000;

pub fn authorization(
    settings: &ProviderSettings,
    metadata: &Metadata,
    attempt: &Attempt,
    state: &str,
    hint: Option<&str>,
) -> Url {
    let client_id = &settings.oidc.client_id;
    let mut url = metadata.authorization_endpoint.clone();
    let mut query = url.query_pairs_mut();
    query
        .append_pair("response_type", "code")
        .append_pair("client_id", client_id)
        .append_pair("state", state)
        .append_pair("code_challenge", &digest(&attempt.verifier))
        .append_pair("code_challenge_method", "S256")
        .append_pair("redirect_uri", &settings.redirect_uri)
        .append_pair("scope", &scopes(settings, metadata).join(" "))
        .append_pair("nonce", &attempt.nonce);
    if let Some(hint) = hint {
        query.append_pair("login_hint", hint);
    }
    if let Some(wanted) = attempt.demands.prompt
        && let Some(prompt) = nearest_prompt(wanted, settings, metadata)
    {
        query.append_pair("prompt", prompt.name());
    }
    if let Some(seconds) = attempt.demands.max_age {
        query.append_pair("max_age", &seconds.to_string());
    }
    if settings.defaults().posts_back {
        query
            .append_pair("response_mode", "form_post")
            .append_pair("resource", client_id);
    }
    drop(query);
    url
}

/// A provider may refuse the whole request over a scope that it does not have.
fn scopes(settings: &ProviderSettings, metadata: &Metadata) -> Vec<&'static str> {
    let defaults = settings.defaults();
    let has_groups = metadata
        .lists("scopes_supported", "groups")
        .unwrap_or(defaults.has_groups_scope);
    let mut scopes = [&["openid"], defaults.scopes].concat();
    if has_groups && settings.provider.needs_groups() {
        scopes.push("groups");
    }
    scopes
}

/// The same goes for a prompt. The two that ask who is there stand in for each other.
fn nearest_prompt(
    wanted: Prompt,
    settings: &ProviderSettings,
    metadata: &Metadata,
) -> Option<Prompt> {
    let usual = settings.defaults().prompts;
    let listed = metadata.lists("prompt_values_supported", wanted.name());
    if usual.contains(&wanted) || listed == Some(true) {
        return Some(wanted);
    }
    match wanted {
        Prompt::Login => Some(Prompt::SelectAccount),
        Prompt::SelectAccount => Some(Prompt::Login),
        Prompt::Consent => None,
    }
}

/// None if the provider has no such endpoint.
pub fn end_session(
    settings: &ProviderSettings,
    metadata: &Metadata,
    id_token: Option<&str>,
    state: &str,
) -> Option<Url> {
    let mut url = metadata.end_session_endpoint.clone()?;
    let hint = id_token.filter(|token| token.len() <= LONGEST_HINT);
    url.query_pairs_mut()
        .append_pair("client_id", &settings.oidc.client_id)
        .append_pair("post_logout_redirect_uri", &settings.signed_out_uri)
        .append_pair("state", state)
        .extend_pairs(hint.map(|token| ("id_token_hint", token)));
    Some(url)
}
