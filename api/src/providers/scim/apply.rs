//! Bringing people into step with what SCIM has stored.

use chrono::{TimeDelta, Utc};
use rules::{
    ErrorCode, ProviderKey, count,
    directory::{Progress, Update, Updated},
};
use tokio::sync::Mutex;

use super::{
    Scim,
    updates::{self, Task},
};
use crate::{
    Error, Result,
    actions::Intent,
    journal::Applied,
    store::{Due, Settlement},
};

const AFTER_AN_OUTAGE: TimeDelta = TimeDelta::seconds(5);
const AFTER_A_REFUSAL: TimeDelta = TimeDelta::minutes(10);

/// So that the brake counts each loss before it judges the next.
static ONE_AT_A_TIME: Mutex<()> = Mutex::const_new(());

impl Scim {
    /// Applies whatever an outage, a crash or a race has left due.
    pub async fn apply_overdue(&self) -> Result {
        let config = self.actions.store().config();
        for provider in config
            .providers
            .values()
            .filter(|provider| provider.following.scim)
        {
            let numbers = self
                .registration()
                .overdue_scim_users(&provider.key, Utc::now())
                .await?;
            self.apply(&provider.key, &numbers).await?;
        }
        Ok(())
    }

    /// As one change. If the rules refuse that, one by one, so that no one holds up the others.
    pub(super) async fn apply(&self, provider: &ProviderKey, numbers: &[i64]) -> Result {
        if numbers.is_empty() {
            return Ok(());
        }
        let _turn = ONE_AT_A_TIME.lock().await;
        let name = self.actions.store().config().provider_name(provider);
        let intent = Intent::of(format!("SCIM from {name}"));

        let due = self
            .registration()
            .due_scim_users(provider, numbers)
            .await?;
        match self.apply_due(&intent, provider, &due, true).await {
            Ok(_) => return Ok(()),
            Err(error) if due.len() == 1 || error.code() == ErrorCode::DatabaseUnavailable => {
                return self.postpone(provider, &due, &error).await;
            }
            Err(_) => {}
        }
        for one in due.chunks(1) {
            if let Err(error) = self.apply_due(&intent, provider, one, true).await {
                self.postpone(provider, one, &error).await?;
            }
        }
        Ok(())
    }

    /// Applies all that the brake holds, as the provider has those people now.
    pub(crate) async fn release(
        &self,
        intent: &Intent,
        provider: &ProviderKey,
    ) -> Result<Applied<()>> {
        let _turn = ONE_AT_A_TIME.lock().await;
        let numbers = self.registration().held_scim_users(provider).await?;
        self.apply_together(intent, provider, &numbers, false).await
    }

    /// Applies everyone again, as after a change of the rules. The brake holds as ever.
    pub(crate) async fn reapply(
        &self,
        intent: &Intent,
        provider: &ProviderKey,
    ) -> Result<Applied<()>> {
        let _turn = ONE_AT_A_TIME.lock().await;
        let numbers = self.registration().all_scim_users(provider).await?;
        self.apply_together(intent, provider, &numbers, true).await
    }

    /// As one change, or not at all.
    async fn apply_together(
        &self,
        intent: &Intent,
        provider: &ProviderKey,
        numbers: &[i64],
        is_braked: bool,
    ) -> Result<Applied<()>> {
        let due = self
            .registration()
            .due_scim_users(provider, numbers)
            .await?;
        let applied = self.apply_due(intent, provider, &due, is_braked).await?;
        Ok(applied.map(drop))
    }

    /// What an administrator has to mend at the provider, if anything.
    pub async fn warning(&self, provider: &ProviderKey) -> Result<Option<String>> {
        let advice = [
            (
                updates::NO_OBJECT_ID,
                "an externalId that is no object ID",
                "Entra sends the mail nickname unless it is told otherwise. In its attribute mappings, map objectId to externalId.",
            ),
            (
                updates::NO_SUBJECT,
                "no externalId",
                "Have the provider send their subject in it.",
            ),
        ];
        for (note, fault, remedy) in advice {
            let number = self.registration().scim_users_noted(provider, note).await?;
            if number > 0 {
                let accounts = count(number, "account");
                return Ok(Some(format!(
                    "{accounts} came with {fault}, and no sign-in would find them. {remedy}"
                )));
            }
        }
        Ok(None)
    }

    async fn apply_due(
        &self,
        intent: &Intent,
        key: &ProviderKey,
        due: &[Due],
        is_braked: bool,
    ) -> Result<Applied<Vec<Updated>>> {
        let config = self.actions.store().config();
        let provider = config
            .provider(key)
            .map_err(|problem| problem.at("provider"))?;
        let mut settled = Vec::new();
        let mut applicable = Vec::new();
        let mut updates = Vec::new();
        for each in due {
            match updates::task(provider, each) {
                Task::Apply(update) => {
                    applicable.push(each);
                    updates.push(*update);
                }
                Task::Unusable(why) => {
                    let note = Some(why.to_owned());
                    settled.push((
                        each,
                        Settlement {
                            note,
                            ..Settlement::default()
                        },
                    ));
                }
                Task::Nothing => settled.push((each, Settlement::default())),
            }
        }

        let brake = if is_braked {
            Some(self.registration().scim_brake(key, Utc::now()).await?)
        } else {
            None
        };
        let applied = self
            .actions
            .update_from_scim(intent, key, &updates, brake)
            .await?;
        if intent.options.dry_run {
            return Ok(applied);
        }

        let now = Utc::now();
        let settlement = |(update, updated): (&Update, &Updated)| Settlement {
            retry_at: (updated.progress == Progress::Unfinished).then(|| now + AFTER_AN_OUTAGE),
            is_held: updated.progress == Progress::Held,
            note: updated.note.clone(),
            took_access: updated.has_lost_access && is_braked,
            login: Some(provider.login_key(&update.entry.identity.subject)),
            forgets_former_id: !updated.keeps_former_subject && update.entry.active == Some(true),
            has_applied_details: updated.progress == Progress::Done
                && update.entry.active == Some(true),
        };
        let settlements = updates.iter().zip(&applied.answer).map(settlement);
        settled.extend(applicable.into_iter().zip(settlements));
        self.registration()
            .settle_scim_users(key, &settled, now)
            .await?;
        Ok(applied)
    }

    async fn postpone(&self, provider: &ProviderKey, due: &[Due], error: &Error) -> Result {
        tracing::warn!(%error, %provider, "what SCIM has sent could not be applied, and will be tried again");
        let now = Utc::now();
        let pause = match error.code() {
            ErrorCode::DatabaseUnavailable | ErrorCode::Stale => AFTER_AN_OUTAGE,
            _ => AFTER_A_REFUSAL,
        };
        let settlement = |each: &Due| Settlement {
            retry_at: Some(now + pause),
            is_held: each.is_held,
            note: Some(error.to_string()),
            ..Settlement::default()
        };
        let settled: Vec<_> = due.iter().map(|each| (each, settlement(each))).collect();
        self.registration()
            .settle_scim_users(provider, &settled, now)
            .await
    }
}
