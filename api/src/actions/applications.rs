//! Applications, whose secrets are made here and kept only as digests.

use rules::{Draft, Edit, Ruling};

use super::{Actions, Intent};
use crate::{
    Result,
    journal::{Applied, BesidePlan},
    store::secrets::{digest, random_token},
};

pub struct ChangedApplication {
    pub client_id: String,
    /// If the change has made one. It cannot be had again.
    pub secret: Option<String>,
}

impl Actions {
    /// `rule` returns the client ID.
    pub(crate) async fn change_application(
        &self,
        intent: &Intent,
        rule: impl Fn(&mut Draft) -> Ruling<String> + Send + Sync,
    ) -> Result<Applied<ChangedApplication>> {
        // It is too long to be guessed, so a plain digest is as good as a slow one.
        let secret = random_token()?;
        let beside = BesidePlan {
            application_secret_digest: Some(digest(&secret)),
            ..BesidePlan::default()
        };
        let applied = self.change_with(intent, beside, rule).await?;
        let is_secret = |edit: &Edit| matches!(edit, Edit::Secret(_));
        let was_kept = applied.change.is_some() && applied.plan.edits().any(is_secret);
        Ok(applied.map(|client_id| ChangedApplication {
            client_id,
            secret: was_kept.then_some(secret),
        }))
    }
}
