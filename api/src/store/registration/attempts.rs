//! Sign-ins that have come back from a provider, and the count of password guesses.

use entity::sign_in::{guess_count, spent_attempt};
use sea_orm::{
    ColumnTrait, EntityTrait, ExprTrait, IntoActiveModel, QueryFilter,
    sea_query::{Expr, OnConflict},
};

use super::{Registration, Time};
use crate::{Result, store::secrets::digest};

impl Registration {
    pub async fn is_spent(&self, attempt: &str) -> Result<bool> {
        let row = spent_attempt::Entity::find_by_id(digest(attempt))
            .one(&self.db)
            .await?;
        Ok(row.is_some())
    }

    /// True for only one of those who try at once.
    pub async fn spend(&self, attempt: &str, expires_at: Time) -> Result<bool> {
        let row = spent_attempt::Model {
            digest: digest(attempt),
            expires_at,
        };
        let once = OnConflict::column(spent_attempt::Column::Digest)
            .do_nothing()
            .to_owned();
        let insert = spent_attempt::Entity::insert(row.into_active_model()).on_conflict(once);
        Ok(insert.exec_without_returning(self.writes()).await? == 1)
    }

    /// Counts a guess before it is checked, so that guesses made at once count too. Returns the new
    /// count.
    pub async fn count_guess(&self, key: &str, now: Time, expires_at: Time) -> Result<i64> {
        use guess_count::Column;
        let expired = Column::Digest
            .eq(digest(key))
            .and(Column::ExpiresAt.lte(now));
        guess_count::Entity::delete_many()
            .filter(expired)
            .exec(self.writes())
            .await?;

        let one_more = Expr::col((guess_count::Entity, Column::Guesses)).add(1);
        let first = guess_count::Model {
            digest: digest(key),
            guesses: 1,
            expires_at,
        };
        let count_on = OnConflict::column(Column::Digest)
            .value(Column::Guesses, one_more)
            .to_owned();
        let insert = guess_count::Entity::insert(first.into_active_model()).on_conflict(count_on);
        Ok(insert.exec_with_returning(self.writes()).await?.guesses)
    }

    /// Takes back a guess that was right, or was never judged.
    pub async fn uncount_guess(&self, key: &str) -> Result {
        use guess_count::Column;
        guess_count::Entity::update_many()
            .col_expr(Column::Guesses, Expr::col(Column::Guesses).sub(1))
            .filter(Column::Digest.eq(digest(key)))
            .exec(self.writes())
            .await?;
        Ok(())
    }

    pub async fn forget_guesses(&self, key: &str) -> Result {
        guess_count::Entity::delete_by_id(digest(key))
            .exec(self.writes())
            .await?;
        Ok(())
    }
}
