//! A sign-in that has left for a provider. It travels, sealed, as the `state`, so a stranger who
//! starts a million of them stores nothing.

use base64::{Engine, prelude::BASE64_URL_SAFE_NO_PAD};
use rules::ProviderKey;
use serde::{Deserialize, Serialize};

use crate::{
    Result,
    store::{Time, secrets::Sealer},
};

/// What the callback needs to finish a sign-in, at whichever instance it arrives.
#[derive(Serialize, Deserialize)]
pub struct Attempt {
    pub provider: ProviderKey,
    pub nonce: String,
    pub verifier: String,
    /// The path to go on to afterwards.
    pub next: Option<String>,
    /// An administrator's, which changes no one.
    pub is_test: bool,
    #[serde(with = "chrono::serde::ts_seconds")]
    pub expires_at: Time,
}

fn label(browser: &str) -> String {
    format!("attempt:{browser}")
}

impl Attempt {
    pub fn sealed(&self, sealer: &Sealer, browser: &str) -> Result<String> {
        let json = serde_json::to_string(self)?;
        let sealed = sealer.seal(&label(browser), &json)?;
        Ok(BASE64_URL_SAFE_NO_PAD.encode(sealed))
    }

    /// Only for the browser that began it.
    pub fn opened(state: &str, sealer: &Sealer, browser: &str) -> Option<Self> {
        let sealed = BASE64_URL_SAFE_NO_PAD.decode(state).ok()?;
        let json = sealer.open(&label(browser), &sealed).ok()?;
        serde_json::from_str(&json).ok()
    }
}
