//! API tokens and signing keys, whose secrets travel beside the plan.

use rules::{
    Draft,
    setup::{
        secrets,
        tokens::{self, NewToken},
    },
};

use super::{Actions, Intent};
use crate::{
    Result,
    journal::BesidePlan,
    store::{StoredKey, Time, secrets::random_token},
};

impl Actions {
    /// Returns its number, and the secret this once.
    pub(crate) async fn create_token(
        &self,
        intent: &Intent,
        new: &NewToken,
    ) -> Result<(i64, String)> {
        // The prefix lets secret scanners recognise one that has leaked.
        let secret = format!("llk_{}", random_token()?);
        let beside = BesidePlan {
            new_secret: Some(secret.clone()),
            ..BesidePlan::default()
        };
        let rule = |draft: &mut Draft| tokens::create(draft, new);
        Ok((self.change_with(intent, beside, rule).await?.answer, secret))
    }

    /// The key that was in use stays published until `old_until`.
    pub(crate) async fn rotate_signing_key(
        &self,
        intent: &Intent,
        key: StoredKey,
        old_until: Time,
    ) -> Result {
        let beside = BesidePlan {
            signing_key: Some((key, old_until)),
            ..BesidePlan::default()
        };
        self.change_with(intent, beside, secrets::rotate_signing_key)
            .await?;
        Ok(())
    }
}
