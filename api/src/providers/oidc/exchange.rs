//! A code for its tokens.

use reqwest::StatusCode;
use serde_json::Value;
use url::form_urlencoded::byte_serialize;

use super::{Http, Metadata, ProviderSettings};
use crate::providers::Fault;

/// All that is used of the answer. The rest comes in many shapes, and is not read.
pub struct Tokens {
    pub id_token: String,
    pub access_token: Option<String>,
}

pub async fn tokens(
    http: &Http,
    settings: &ProviderSettings,
    metadata: &Metadata,
    code: &str,
    verifier: &str,
) -> Result<Tokens, Fault> {
    let client_id = settings.oidc.client_id.as_str();
    let mut form = vec![
        ("grant_type", "authorization_code"),
        ("code", code),
        ("code_verifier", verifier),
        ("redirect_uri", &settings.redirect_uri),
    ];
    let mut request = http.post(&metadata.token_endpoint);
    let methods = "token_endpoint_auth_methods_supported";
    let takes_basic = metadata.lists(methods, "client_secret_basic") != Some(false);
    match &settings.secret {
        Some(secret) if takes_basic => {
            let encoded = |text: &str| byte_serialize(text.as_bytes()).collect::<String>();
            request = request.basic_auth(encoded(client_id), Some(encoded(secret)));
        }
        Some(secret) => form.extend([("client_id", client_id), ("client_secret", secret)]),
        None => form.push(("client_id", client_id)),
    }

    let answer = http.send(request.form(&form)).await?;
    let body: Value = answer.json().unwrap_or_default();
    let text = |name: &str| body[name].as_str().map(str::to_owned);
    if !answer.status.is_success() || text("error").is_some() {
        return Err(refusal(answer.status, &body));
    }
    let missing = || Fault::Unverified("there is no ID token".to_owned());
    Ok(Tokens {
        id_token: text("id_token").ok_or_else(missing)?,
        access_token: text("access_token"),
    })
}

fn refusal(status: StatusCode, body: &Value) -> Fault {
    let error = body["error"].as_str();
    let description = body["error_description"].as_str().unwrap_or_default();
    let detail = format!("{}: {description}", error.unwrap_or_default());
    match error {
        Some("invalid_client" | "unauthorized_client") => Fault::WrongClient,
        Some("invalid_grant") => Fault::CodeRejected(detail),
        // Whatever it is called: Auth0 says `access_denied`.
        _ if status == StatusCode::UNAUTHORIZED => Fault::WrongClient,
        Some(_) => Fault::CodeRejected(detail),
        None => Fault::Reported(format!("its token endpoint answered {status}")),
    }
}
