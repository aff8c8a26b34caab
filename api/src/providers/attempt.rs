//! A sign-in that has left for a provider. It travels, sealed, as the `state`, so a stranger who
//! starts a million of them stores nothing.

use chrono::TimeDelta;
use rules::ProviderKey;
use serde::{Deserialize, Serialize};

use super::Demands;
use crate::{
    Result,
    store::{Time, secrets::Sealer},
};

/// Time enough to find a phone for the second factor.
pub const ATTEMPT_LIFE: TimeDelta = TimeDelta::minutes(20);

/// What the callback needs to finish a sign-in, at whichever instance it arrives.
#[derive(Serialize, Deserialize)]
pub struct Attempt {
    pub provider: ProviderKey,
    pub nonce: String,
    pub verifier: String,
    /// The path to go on to afterwards.
    pub next: Option<String>,
    #[serde(default)]
    pub demands: Demands,
    /// An administrator's, which changes no one.
    pub is_test: bool,
    #[serde(with = "chrono::serde::ts_seconds")]
    pub expires_at: Time,
}

fn label(browser: &str) -> String {
    format!("attempt:{browser}")
}

impl Attempt {
    pub fn begun_at(&self) -> Time {
        self.expires_at - ATTEMPT_LIFE
    }

    pub fn sealed(&self, sealer: &Sealer, browser: &str) -> Result<String> {
        sealer.seal_for_url(&label(browser), self)
    }

    /// Only for the browser that began it.
    pub fn opened(state: &str, sealer: &Sealer, browser: &str) -> Option<Self> {
        sealer.open_from_url(&label(browser), state)
    }
}
