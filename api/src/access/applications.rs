//! The key that signs applications' tokens.

use super::handles::Admin;
use crate::{Result, issuer::Issuer};

impl Admin {
    pub async fn rotate_signing_key(&self) -> Result<String> {
        Issuer::new(&self.actions).rotate_key().await
    }
}
