//! Webhooks, signed as Standard Webhooks specifies.

use aws_lc_rs::hmac;
use base64::{Engine, prelude::BASE64_STANDARD};

use super::SendResult;
use crate::{
    Result,
    store::{Event, Time, secrets::random_bytes},
};

const PREFIX: &str = "whsec_";

pub fn new_secret() -> Result<String> {
    let key = BASE64_STANDARD.encode(random_bytes::<32>()?);
    Ok(format!("{PREFIX}{key}"))
}

pub async fn send(url: &str, secret: &str, id: &str, at: Time, event: &Event) -> SendResult {
    let mut body = serde_json::to_value(event).map_err(|cause| cause.to_string())?;
    body["timestamp"] = at.to_rfc3339().into();
    let body = body.to_string();
    let now = chrono::Utc::now().timestamp();

    let key = BASE64_STANDARD
        .decode(secret.trim_start_matches(PREFIX))
        .map_err(|cause| cause.to_string())?;
    let key = hmac::Key::new(hmac::HMAC_SHA256, &key);
    let signature = hmac::sign(&key, format!("{id}.{now}.{body}").as_bytes());
    let signature = format!("v1,{}", BASE64_STANDARD.encode(signature));

    let client = crate::web::client().map_err(|error| error.to_string())?;
    let request = client
        .post(url)
        .header("content-type", "application/json")
        .header("webhook-id", id)
        .header("webhook-timestamp", now)
        .header("webhook-signature", signature)
        .body(body);
    match request.send().await {
        Ok(response) if response.status().is_success() => Ok(()),
        Ok(response) => Err(format!("The receiver answered {}.", response.status())),
        Err(error) => {
            let cause = crate::web::root_cause(&error);
            Err(format!("The receiver cannot be reached: {cause}."))
        }
    }
}
