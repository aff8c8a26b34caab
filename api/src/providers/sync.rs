//! Reading a provider's LDAP directory, when someone asks or on its schedule.

use chrono::{TimeDelta, Utc};
use rules::{ErrorCode, Problem, Provider, ProviderKey, SecretName, directory::Synced, list};

use super::{Fault, ldap};
use crate::{
    Error, Result,
    actions::{Actions, Intent},
    journal::Applied,
    store::{Registration, SyncOutcome},
};

/// An instance that has not renewed its claim for so long is taken to have died.
const CLAIM: TimeDelta = TimeDelta::minutes(2);
const RENEW_EVERY: std::time::Duration = std::time::Duration::from_secs(20);

pub struct LdapSync {
    actions: Actions,
}

impl LdapSync {
    pub fn new(actions: &Actions) -> Self {
        Self {
            actions: actions.clone(),
        }
    }

    fn registration(&self) -> &Registration {
        self.actions.store().registration()
    }

    /// Syncs each provider whose time has come, unless another instance is at it.
    pub async fn run_due(&self) -> Result {
        let store = self.actions.store();
        store.refresh().await?;
        for provider in store
            .config()
            .providers
            .values()
            .filter(|provider| provider.enabled)
        {
            let Some(minutes) = provider.following.sync_minutes else {
                continue;
            };
            let now = Utc::now();
            let since = now - TimeDelta::minutes(minutes.into());
            if self
                .registration()
                .claim_sync(&provider.key, since, now, now + CLAIM)
                .await?
            {
                self.run_claimed(provider).await?;
            }
        }
        Ok(())
    }

    async fn run_claimed(&self, provider: &Provider) -> Result {
        let key = &provider.key;
        // A task of its own, since a large sync keeps this one busy.
        let renewing = tokio::spawn(keep_claim(self.actions.clone(), key.clone()));
        let intent = Intent::of(format!("Scheduled sync of {}", provider.name));
        if let Err(cause) = self.run(&intent, key, false).await {
            tracing::warn!(%cause, provider = %key, "a scheduled sync failed");
        }
        renewing.abort();
        let _ = renewing.await;
        self.registration().extend_sync_claim(key, None).await
    }

    /// Unless it is a dry run, notes how it went.
    pub(crate) async fn run(
        &self,
        intent: &Intent,
        key: &ProviderKey,
        confirm_many: bool,
    ) -> Result<Applied<Synced>> {
        let connector = self.connector(key)?;
        let syncing = async {
            intent.options.progress.begin("Reading the directory", None);
            let listing = connector.list().await.map_err(unread)?;
            self.actions
                .sync_directory(intent, key, &listing, confirm_many)
                .await
        };
        let synced = syncing.await;

        let is_the_callers_fault = synced.as_ref().is_err_and(|error| error.0.field.is_some());
        if !intent.options.dry_run && !is_the_callers_fault {
            let (outcome, message) = outcome_of(&synced);
            self.registration()
                .note_sync(key, outcome, message, Utc::now())
                .await?;
        }
        synced
    }

    fn connector(&self, key: &ProviderKey) -> Result<ldap::Connector> {
        let store = self.actions.store();
        let config = store.config();
        let provider = config
            .provider(key)
            .map_err(|problem| problem.at("provider"))?;
        let Some(settings) = provider.protocol.ldap() else {
            let message = format!(
                "{} is not reached by LDAP. Sync it from an export.",
                provider.name
            );
            return Err(Problem::invalid(message).at("provider").into());
        };
        let secret = store.secret(&SecretName::ClientSecret(key.clone()))?;
        Ok(ldap::Connector {
            provider: provider.clone(),
            settings: settings.clone(),
            service_password: secret.unwrap_or_default(),
        })
    }
}

async fn keep_claim(actions: Actions, provider: ProviderKey) {
    loop {
        tokio::time::sleep(RENEW_EVERY).await;
        let registration = actions.store().registration();
        // A failure is logged, and the next try may still be in time.
        let _ = registration
            .extend_sync_claim(&provider, Some(Utc::now() + CLAIM))
            .await;
    }
}

fn unread(fault: Fault) -> Error {
    let detail = fault
        .detail()
        .map(|detail| format!(" ({detail})"))
        .unwrap_or_default();
    let message = format!(
        "The directory could not be read to the end, so nothing was changed. {fault}{detail}"
    );
    Error::new(ErrorCode::DatabaseUnavailable, message)
}

fn outcome_of(synced: &Result<Applied<Synced>>) -> (SyncOutcome, String) {
    let applied = match synced {
        Ok(applied) => applied,
        Err(error) => return (SyncOutcome::Failed, error.to_string()),
    };
    let tally = &applied.answer.tally;
    if let Some(problem) = tally.problems.first() {
        let outcome = if applied.answer.is_held {
            SyncOutcome::Held
        } else {
            SyncOutcome::Failed
        };
        return (outcome, problem.message.clone());
    }

    let counts = [
        format!("{} created", tally.created),
        format!("{} updated", tally.updated),
        format!("{} unchanged", tally.unchanged),
        format!("{} left out", tally.skipped.len()),
    ];
    (SyncOutcome::Done, format!("{}.", list(counts)))
}
