//! Clearing what is older than the settings keep it.

use entity::{
    directory::raised_case,
    history::change::{self, State},
    sign_in::{case, log_entry},
};
use rules::{Config, Kind};
use sea_orm::{ColumnTrait, Condition, EntityTrait, QueryFilter, QuerySelect, QueryTrait};

use super::{Registration, Time};
use crate::Result;

/// On SQLite, sign-ins wait for no more than this many rows.
const ROWS_AT_ONCE: u64 = 10_000;

impl Registration {
    /// Sign-ins, closed cases and rejected sign-ups.
    pub async fn clear_older_than(&self, cutoff: Time, config: &Config) -> Result {
        self.clear_sign_ins(cutoff).await?;
        self.clear_closed_cases(cutoff).await?;
        self.clear_rejected_sign_ups(cutoff, config).await
    }

    async fn clear_sign_ins(&self, cutoff: Time) -> Result {
        use log_entry::Column;
        loop {
            let some = log_entry::Entity::find()
                .select_only()
                .column(Column::Id)
                .filter(Column::At.lt(cutoff))
                .limit(ROWS_AT_ONCE);
            let deleting =
                log_entry::Entity::delete_many().filter(Column::Id.in_subquery(some.into_query()));
            if deleting.exec(self.writes()).await?.rows_affected < ROWS_AT_ONCE {
                return Ok(());
            }
        }
    }

    /// A case stays while its directory goes on saying the same, since it is why support is not
    /// asked again.
    async fn clear_closed_cases(&self, cutoff: Time) -> Result {
        let still_raised = raised_case::Entity::find()
            .select_only()
            .column(raised_case::Column::CaseId);
        case::Entity::delete_many()
            .filter(case::Column::ClosedAt.lt(cutoff))
            .filter(case::Column::Id.not_in_subquery(still_raised.into_query()))
            .exec(self.writes())
            .await?;
        Ok(())
    }

    /// Their Users are deleted, so only the history and the log have what they typed.
    async fn clear_rejected_sign_ups(&self, cutoff: Time, config: &Config) -> Result {
        let uncleared = Condition::all()
            .add(change::Column::Kind.eq(Kind::RejectSignUp.to_string()))
            .add(change::Column::At.lt(cutoff))
            .add(change::Column::ErasedSteps.eq(0));
        for rejection in self.changes_where(State::Done, uncleared).await? {
            let members = self.members_in(rejection.id).await?;
            let locked = self.lock().await?;
            // The rejection may have been undone, or they may have had another database.
            if locked.users(Some(&members)).await?.is_empty() {
                let (dossier, changes) = locked.read_own_changes(&members, config).await?;
                let eraser = dossier.into_eraser_of_own_records()?;
                locked.erase_from_changes(&eraser, changes).await?;
                locked.erase_own_records(&eraser, config).await?;
            }
            locked.commit().await?;
        }
        Ok(())
    }
}
