//! What is wrong just now.

use futures_util::future::join_all;
use rules::{
    DatabaseKey,
    health::{self, Finding},
};

use super::Actions;
use crate::{
    Result,
    store::{Change, Paging},
};

/// What monitoring watches.
pub struct Vitals {
    /// Each with whether it answers.
    pub databases: Vec<(DatabaseKey, bool)>,
    pub pending_changes: usize,
    pub open_cases: usize,
    pub failed_deliveries: usize,
}

impl Actions {
    pub async fn vitals(&self) -> Result<Vitals> {
        self.store.refresh().await?;
        let config = self.store.config();
        let pings = config.databases.keys().map(|key| async {
            let answers = self.store.entity(key)?.ping().await.is_ok();
            Ok((key.clone(), answers))
        });
        let databases = join_all(pings).await.into_iter().collect::<Result<_>>()?;

        let registration = self.store.registration();
        let pending_changes = registration.pending_changes().await?.len();
        let counting = Paging::count_only();
        let open_cases = registration.case_page(Some(true), None, &counting).await?;
        Ok(Vitals {
            databases,
            pending_changes,
            open_cases: open_cases.total as usize,
            failed_deliveries: registration.failed_deliveries().await?.len(),
        })
    }

    /// No one snapshot spans the databases, so what a change was altering during the check is no
    /// finding.
    pub(crate) async fn findings(&self) -> Result<Vec<Finding>> {
        let leftovers = self.store.registration().leftovers().await?;
        let checking = self
            .journal
            .ask(|draft| health::findings(draft, &leftovers));
        let ((mut findings, _), unsettled) = self.journal.watching(checking).await?;
        findings.retain(|finding| {
            let mut grounds = finding.grounds.iter();
            !grounds.any(|question| unsettled.contains(question))
        });
        let pending = self.pending_changes().await?;
        Ok(pending.iter().map(still_pending).chain(findings).collect())
    }
}

fn still_pending(change: &Change) -> Finding {
    let summary = &change.plan.summary;
    let mut sentences = vec![match &change.abandoned_by {
        Some(by) => format!("“{summary}” was abandoned by {by}, and is not cleared away yet."),
        None => format!("“{summary}” is still pending."),
    }];
    for hindrance in &change.waits_for {
        sentences.push(hindrance.cause.clone());
    }
    sentences.push("It ends by itself when its databases can be written to.".to_owned());
    let database = change
        .waits_for
        .first()
        .map(|hindrance| hindrance.database.clone());
    Finding {
        database,
        ..Finding::new("CHANGE_PENDING", sentences.join(" "))
    }
}
