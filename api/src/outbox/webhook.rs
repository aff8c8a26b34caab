//! Webhooks, signed as Standard Webhooks specifies.

use aws_lc_rs::hmac;
use base64::{Engine, prelude::BASE64_STANDARD};
use rules::Problem;

use super::RawIdentity;
use crate::{
    Result,
    store::{Event, Time, secrets::random_bytes},
};

const PREFIX: &str = "whsec_";

pub fn new_secret() -> Result<String> {
    Ok(format!(
        "{PREFIX}{}",
        BASE64_STANDARD.encode(random_bytes::<32>()?)
    ))
}

pub fn checked_url(text: &str) -> Result<String> {
    match url::Url::parse(text) {
        Ok(url) if rules::input::is_secure(&url) && url.password().is_none() => Ok(text.to_owned()),
        _ => Err(Problem::invalid(
            "A webhook starts with https://, or http:// on loopback, and has no password in it.",
        )
        .at("input.address")
        .into()),
    }
}

pub async fn send(url: &str, secret: &str, id: &str, at: Time, event: &Event) -> RawIdentity {
    let mut body = serde_json::to_value(event).map_err(|cause| cause.to_string())?;
    body["timestamp"] = at.to_rfc3339().into();
    let (body, now) = (body.to_string(), chrono::Utc::now().timestamp());
    let key = BASE64_STANDARD
        .decode(secret.trim_start_matches(PREFIX))
        .map_err(|cause| cause.to_string())?;
    let signature = hmac::sign(
        &hmac::Key::new(hmac::HMAC_SHA256, &key),
        format!("{id}.{now}.{body}").as_bytes(),
    );
    let request = crate::web::client()
        .map_err(|error| error.to_string())?
        .post(url);
    let request = request
        .header("content-type", "application/json")
        .header("webhook-id", id)
        .header("webhook-timestamp", now)
        .header(
            "webhook-signature",
            format!("v1,{}", BASE64_STANDARD.encode(signature)),
        );
    match request.body(body).send().await {
        Ok(response) if response.status().is_success() => Ok(()),
        Ok(response) => Err(format!("The receiver answered {}.", response.status())),
        Err(cause) => Err(format!(
            "The receiver cannot be reached: {}.",
            crate::web::root_cause(&cause)
        )),
    }
}
