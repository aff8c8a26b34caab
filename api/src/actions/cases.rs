//! Support's answers to cases.

use chrono::Utc;
use rules::{
    Draft, MemberId, Problem,
    cases::{self, Resolution},
    input::Field,
};

use super::{Actions, Intent, MAX_REASON, single_spaced};
use crate::{
    Result,
    journal::{Applied, Request},
    store::Case,
};

impl Actions {
    async fn open_case_by_id(&self, id: i64) -> Result<Case> {
        let Some(case) = self.store.registration().case(id).await? else {
            return Err(Problem::not_found("There is no such case.").at("id").into());
        };
        if case.closed_at.is_some() {
            let message = format!("Case {} is closed already.", case.reference);
            return Err(Problem::stale(message).at("id").into());
        }
        Ok(case)
    }

    pub(crate) async fn resolve_case(
        &self,
        intent: &Intent,
        id: i64,
        resolution: &Resolution,
    ) -> Result<Applied<MemberId>> {
        let case = self.open_case_by_id(id).await?;
        let rule = |draft: &mut Draft| {
            cases::resolve(
                draft,
                &case.reference,
                &case.code,
                &case.evidence,
                resolution,
            )
        };
        let request = Request {
            goes_around_databases: true,
            ..intent.request()?
        };
        self.journal.run(&request, &rule, |_| false).await
    }

    pub(crate) async fn dismiss_case(
        &self,
        intent: &Intent,
        id: i64,
        note: &str,
    ) -> Result<Applied<()>> {
        let case = self.open_case_by_id(id).await?;
        let note = single_spaced(note);
        let note =
            Field::new("resolution.dismiss", "note").optional_up_to(Some(&note), MAX_REASON)?;
        let applied = self.change(intent, |_| Ok(())).await?;
        if !intent.options.dry_run {
            let note = note.as_deref().unwrap_or("Dismissed.");
            self.store
                .registration()
                .close_case(case.id, &intent.actor.name, note, Utc::now())
                .await?;
        }
        Ok(applied)
    }
}
