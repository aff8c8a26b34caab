//! Taking a change back, and saying which other is in the way.

use rules::{
    Draft, ErrorCode, Kind, Problem,
    history::undo::{self, FinishedChange},
};

use crate::{
    Error, Result,
    actions::{Actions, Intent},
    journal::Applied,
    store::Change,
};

/// How many of the later changes to the same record are tried.
const MAX_SUSPECTS: u64 = 12;

/// Undoing a newer password, password link or second factor does not bring the older back.
fn is_about_a_password(change: &Change) -> bool {
    matches!(
        change.plan.kind,
        Kind::SetPassword | Kind::PasswordLink | Kind::SetSecondFactor
    )
}

impl Actions {
    pub(crate) async fn undo(&self, intent: &Intent, id: i64) -> Result<Applied<()>> {
        let registration = self.store.registration();
        let change = registration.changes(&[id]).await?.pop();
        let change =
            change.ok_or_else(|| Problem::not_found("There is no such change.").at("id"))?;
        if intent.role < change.plan.role {
            let message = "That change took an administrator, and so does undoing it.";
            return Err(Error::new(ErrorCode::Forbidden, message));
        }
        let mut request = intent.request()?;
        if let Some(undoer) = self.undone_by(id).await? {
            let message = format!("{} has undone that change already.", undoer.actor.name);
            return Err(Problem::stale(message).into());
        }
        let done = self.done(&change).await?;
        request.change.undoes = Some(id);
        let rule = |draft: &mut Draft| undo::undo(draft, &done);
        let undoing = async {
            request.warnings = self.look_ahead_of_undo(&done.plan, &rule).await?;
            self.journal.run(&request, &rule, |_| false).await
        };
        match undoing.await {
            Err(Error(problem))
                if problem.code == ErrorCode::Stale
                    && problem.field.is_none()
                    && !is_about_a_password(&change) =>
            {
                let problem = self.name_the_change_in_the_way(id, &done, problem).await?;
                Err(problem.into())
            }
            other => other,
        }
    }

    async fn done(&self, change: &Change) -> Result<FinishedChange> {
        Ok(FinishedChange {
            uid: change.uid.clone(),
            plan: self.store.registration().bare_plan(change).await?,
        })
    }

    /// None while the change is in effect: an undo can itself be undone, and so on.
    async fn undone_by(&self, id: i64) -> Result<Option<Change>> {
        let registration = self.store.registration();
        let Some(undoer) = registration.undoers(&[id]).await?.pop() else {
            return Ok(None);
        };
        let mut last = undoer.id;
        let mut stands = true;
        while let Some(next) = registration.undoers(&[last]).await?.pop() {
            last = next.id;
            stands = !stands;
        }
        Ok(stands.then_some(undoer))
    }

    async fn name_the_change_in_the_way(
        &self,
        id: i64,
        done: &FinishedChange,
        problem: Problem,
    ) -> Result<Problem> {
        let later = self
            .store
            .registration()
            .changes_after(id, &problem.parties, MAX_SUSPECTS)
            .await?;
        let mut suspects = Vec::new();
        let mut plans = Vec::new();
        for change in later {
            // A later change and its undo come to nothing together.
            if change.undoes.is_none_or(|undone| undone < id)
                && self.undone_by(change.id).await?.is_none()
            {
                plans.push(self.done(&change).await?);
                suspects.push(change);
            }
        }

        let found = self
            .journal
            .ask(|draft| undo::in_the_way_of(draft, done, &problem, &plans))
            .await;
        let Some(other) = found.ok().and_then(|(index, _)| suspects.get(index?)) else {
            return Ok(problem);
        };
        let summary = &other.plan.summary;
        let by = &other.actor.name;
        let on = other.at.date_naive();
        let message = format!(
            "{} In the way is “{summary}”, by {by} on {on}. Undo that first.",
            problem.message
        );
        Ok(Problem { message, ..problem })
    }
}
