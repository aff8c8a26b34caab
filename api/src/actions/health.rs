//! What is wrong just now, and the changes that are not finished.

use chrono::{TimeDelta, Utc};
use rules::health::{self, Finding};

use super::{Actions, Intent};
use crate::{
    Result,
    journal::not_pending,
    store::{Change, Paging},
};

/// A change that has taken this many times as long as usual is worth a look, even if nothing has failed.
const LONG_OVERDUE: i32 = 15;

/// What monitoring watches.
pub struct Vitals {
    /// Each with whether it answers.
    pub databases: Vec<(rules::DatabaseKey, bool)>,
    pub pending_changes: usize,
    pub open_cases: usize,
    pub failed_deliveries: usize,
}

impl Actions {
    pub async fn vitals(&self) -> Result<Vitals> {
        self.store.refresh().await?;
        let (registration, config) = (self.store.registration(), self.store.config());
        let pings = config
            .databases
            .keys()
            .map(|key| async { Ok((key.clone(), self.store.entity(key)?.ping().await.is_ok())) });
        let counting = Paging { count: true, ..Paging::first(0) };
        Ok(Vitals {
            databases: futures_util::future::join_all(pings).await.into_iter().collect::<Result<_>>()?,
            pending_changes: registration.pending_changes().await?.len(),
            open_cases: registration.case_page(Some(true), None, &counting).await?.total as usize,
            failed_deliveries: registration.failed_deliveries().await?.len(),
        })
    }

    /// Those that are merely under way are left out.
    pub(crate) async fn pending_changes(&self) -> Result<Vec<Change>> {
        let (mut changes, now) = (self.store.registration().pending_changes().await?, Utc::now());
        changes.retain(|change| {
            !change.waits_for.is_empty()
                || change.abandoned_by.is_some()
                || change.is_overdue(now, LONG_OVERDUE)
        });
        Ok(changes)
    }

    pub(crate) async fn dropped_changes(&self) -> Result<Vec<Change>> {
        self.store.registration().dropped_changes(Utc::now() - TimeDelta::days(30), 50).await
    }

    /// Returns the change, and whether it has ended.
    pub(crate) async fn abandon(&self, intent: &Intent, id: i64) -> Result<(Change, bool)> {
        let change = self.store.registration().pending_change(id).await?.ok_or_else(not_pending)?;
        if intent.options.dry_run {
            return Ok((change, false));
        }
        let by = intent.actor.name.clone();
        Ok(match self.journal.abandon(id, &by).await? {
            Some(change) => (change, false),
            None => (Change { abandoned_by: Some(by), waits_for: Vec::new(), ..change }, true),
        })
    }

    /// No one snapshot spans the databases, so what a change was altering during the check is no finding.
    pub(crate) async fn findings(&self) -> Result<Vec<Finding>> {
        let leftovers = self.store.registration().leftovers().await?;
        let checking = self.journal.ask(|draft| health::findings(draft, &leftovers));
        let ((mut findings, _), unsettled) = self.journal.watching(checking).await?;
        findings.retain(|finding| !finding.grounds.iter().any(|question| unsettled.contains(question)));
        Ok(self.pending_changes().await?.iter().map(still_pending).chain(findings).collect())
    }
}

fn still_pending(change: &Change) -> Finding {
    let summary = &change.plan.summary;
    let mut sentences = vec![match &change.abandoned_by {
        Some(by) => format!("“{summary}” was abandoned by {by}, and is not cleared away yet."),
        None => format!("“{summary}” is still pending."),
    }];
    sentences.extend(change.waits_for.iter().map(|hindrance| hindrance.cause.clone()));
    sentences.push("It ends by itself when its databases can be written to.".to_owned());
    let database = change.waits_for.first().map(|hindrance| hindrance.database.clone());
    Finding { database, ..Finding::new("CHANGE_PENDING", sentences.join(" ")) }
}
