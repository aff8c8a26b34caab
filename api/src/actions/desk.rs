//! The support desk: cases, undo and health.

use chrono::Utc;
use rules::{
    Draft, ErrorCode, MemberId, Problem,
    cases::{self, Resolution},
    health::{self, Finding},
    input::Field,
    undo,
};

use super::{Actions, Intent, MAX_REASON};
use crate::{
    Error, Result,
    journal::Applied,
    store::{Case, Paging},
};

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

    async fn open_case_by_id(&self, id: i64) -> Result<Case> {
        match self.store.registration().case(id).await? {
            None => Err(Problem::not_found("There is no such case.").at("id").into()),
            Some(case) if case.closed_at.is_some() => {
                Err(Problem::stale(format!("Case {} is closed already.", case.reference)).at("id").into())
            }
            Some(case) => Ok(case),
        }
    }

    async fn close_case(&self, intent: &Intent, case: &Case, note: &str) -> Result {
        match intent.options.dry_run {
            true => Ok(()),
            false => {
                self.store.registration().close_case(case.id, &intent.actor.name, note, Utc::now()).await
            }
        }
    }

    pub(crate) async fn resolve_case(
        &self,
        intent: &Intent,
        id: i64,
        resolution: &Resolution,
    ) -> Result<Applied<MemberId>> {
        let case = self.open_case_by_id(id).await?;
        let rule =
            |draft: &mut Draft| cases::resolve(draft, &case.reference, &case.evidence.identity, resolution);
        let applied = self.change(intent, rule).await?;
        let note = applied.change.as_ref().and_then(|change| change.reason.as_deref()).unwrap_or("Resolved.");
        self.close_case(intent, &case, note).await?;
        Ok(applied)
    }

    pub(crate) async fn dismiss_case(&self, intent: &Intent, id: i64, note: &str) -> Result<Applied<()>> {
        let case = self.open_case_by_id(id).await?;
        let note = note.split_whitespace().collect::<Vec<_>>().join(" ");
        let note = Field("resolution.dismiss", "note").optional_up_to(Some(&note), MAX_REASON)?;
        let nothing = self.change(intent, |_| Ok(())).await?;
        self.close_case(intent, &case, note.as_deref().unwrap_or("Dismissed.")).await?;
        Ok(nothing)
    }

    pub(crate) async fn undo(&self, intent: &Intent, id: i64) -> Result<Applied<()>> {
        let registration = self.store.registration();
        let change = registration.changes(&[id]).await?.pop();
        let change = change.ok_or_else(|| Problem::not_found("There is no such change.").at("id"))?;
        if intent.role < change.plan.role {
            return Err(Error::new(
                ErrorCode::Forbidden,
                "That change took an administrator, and so does undoing it.",
            ));
        }
        if let Some(by) = registration.undoers(&[id]).await?.pop()
            && self.stands(by.id).await?
        {
            return Err(Problem::stale(format!("{} has undone that change already.", by.actor.name)).into());
        }
        let plan = registration.whole_plan(&change).await?;
        let mut request = intent.request()?;
        request.change.undoes = Some(id);
        let rule = |draft: &mut Draft| undo::undo(draft, &plan);
        request.warnings = self.look_ahead_of_undo(&plan, &rule).await?;
        self.journal.run(&request, &rule, |_| false).await
    }

    /// Whether a change is in effect: an undo can itself be undone, and so on.
    async fn stands(&self, mut id: i64) -> Result<bool> {
        let mut stands = true;
        while let Some(undoer) = self.store.registration().undoers(&[id]).await?.pop() {
            (id, stands) = (undoer.id, !stands);
        }
        Ok(stands)
    }

    pub(crate) async fn findings(&self) -> Result<Vec<Finding>> {
        let pending = self.store.registration().pending_changes().await?.into_iter().map(|change| {
            let summary = &change.plan.summary;
            let message = match self.journal.hindrance(&change) {
                Some(why) => {
                    format!("“{summary}” is still pending. {why} It finishes by itself when that is mended.")
                }
                None => format!(
                    "“{summary}” is still pending. It finishes by itself when its databases can be reached."
                ),
            };
            Finding::new("CHANGE_PENDING", message)
        });
        Ok(pending.chain(self.journal.ask(health::findings).await?.0).collect())
    }
}
