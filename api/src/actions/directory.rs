//! What a directory says: apply it, and keep the cases that it causes up to date.

use chrono::Utc;
use rules::{
    Draft, ProviderKey, SecretName,
    directory::{self, Brake, Listing, Progress, Synced, Update, Updated},
    setup::following,
};

use super::{Actions, Intent};
use crate::{
    Result,
    journal::{Applied, BesidePlan, Request},
    store::{
        SpokenOf,
        secrets::{digest, random_token},
    },
};

impl Intent {
    /// One row that a database refuses must not keep every leaver in.
    fn directory_request(&self) -> Result<Request> {
        Ok(Request {
            goes_around_databases: true,
            ..self.request()?
        })
    }
}

impl Actions {
    pub(crate) async fn sync_directory(
        &self,
        intent: &Intent,
        provider: &ProviderKey,
        listing: &Listing,
        confirm_many: bool,
    ) -> Result<Applied<Synced>> {
        let rule = |draft: &mut Draft| directory::sync(draft, provider, listing, confirm_many);
        // With nothing to change and nothing to ask, it takes no lock.
        let is_final = |synced: &Synced| synced.doubts.is_empty();
        let applied = self
            .journal
            .run(&intent.directory_request()?, &rule, is_final)
            .await?;

        let synced = &applied.answer;
        if !intent.options.dry_run && synced.tally.problems.is_empty() {
            let spoken_of = if synced.is_unfinished {
                SpokenOf::These(&[])
            } else {
                SpokenOf::Everyone
            };
            let registration = self.store.registration();
            registration
                .raise_cases(provider, spoken_of, &synced.doubts, Utc::now())
                .await?;
        }
        Ok(applied)
    }

    pub(crate) async fn update_from_scim(
        &self,
        intent: &Intent,
        provider: &ProviderKey,
        updates: &[Update],
        brake: Option<Brake>,
    ) -> Result<Applied<Vec<Updated>>> {
        let rule = |draft: &mut Draft| directory::update(draft, provider, updates, brake);
        let applied = self
            .journal
            .run(&intent.directory_request()?, &rule, |_| false)
            .await?;
        if intent.options.dry_run {
            return Ok(applied);
        }

        let config = self.store.config();
        let settings = config.provider(provider)?;
        let mut logins = Vec::new();
        let mut doubts = Vec::new();
        for (update, updated) in updates.iter().zip(&applied.answer) {
            if updated.progress == Progress::Done {
                let subjects = update
                    .former_subject
                    .iter()
                    .chain([&update.entry.identity.subject]);
                logins.extend(subjects.map(|subject| settings.login_key(subject)));
            }
            doubts.extend_from_slice(&updated.doubts);
        }
        let registration = self.store.registration();
        registration
            .raise_cases(provider, SpokenOf::These(&logins), &doubts, Utc::now())
            .await?;
        Ok(applied)
    }

    /// Returns the token, of which only a digest is kept.
    pub(crate) async fn replace_scim_token(
        &self,
        intent: &Intent,
        provider: &ProviderKey,
    ) -> Result<String> {
        let token = random_token()?;
        self.set_scim_token(intent, provider, Some(digest(&token)))
            .await?;
        Ok(token)
    }

    pub(crate) async fn set_scim_token(
        &self,
        intent: &Intent,
        provider: &ProviderKey,
        digest: Option<String>,
    ) -> Result<Applied<ProviderKey>> {
        let is_on = digest.is_some();
        let beside = BesidePlan {
            secrets: vec![(SecretName::ScimToken(provider.clone()), digest)],
            ..BesidePlan::default()
        };
        let rule = |draft: &mut Draft| following::set_scim_token(draft, provider, is_on);
        self.change_with(intent, beside, rule).await
    }
}
