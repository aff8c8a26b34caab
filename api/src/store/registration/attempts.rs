//! Sign-ins under way at a provider, and the count of password guesses.

use entity::registration::{guess_count, sign_in_attempt};
use rules::ProviderKey;
use sea_orm::{
    ColumnTrait, EntityTrait, ExprTrait, IntoActiveModel, QueryFilter,
    sea_query::{Expr, OnConflict},
};

use super::{Registration, Time};
use crate::{Result, store::secrets::digest};

/// What the callback needs to finish a sign-in, at whichever instance it arrives.
pub struct Attempt {
    pub provider: ProviderKey,
    pub nonce: String,
    pub verifier: String,
    /// The path to go on to afterwards.
    pub next: Option<String>,
    /// An administrator's, which writes nothing.
    pub is_test: bool,
}

impl Registration {
    pub async fn begin_attempt(
        &self,
        state: &str,
        browser: &str,
        attempt: Attempt,
        expires_at: Time,
    ) -> Result {
        let row = sign_in_attempt::Model {
            state_digest: digest(state),
            browser_digest: digest(browser),
            provider: attempt.provider.to_string(),
            nonce: attempt.nonce,
            verifier: attempt.verifier,
            next: attempt.next,
            is_test: attempt.is_test,
            expires_at,
        };
        sign_in_attempt::Entity::insert(row.into_active_model()).exec_without_returning(&self.0).await?;
        Ok(())
    }

    /// Gives the attempt out once, and only to the browser that began it.
    pub async fn take_attempt(&self, state: &str, browser: &str, now: Time) -> Result<Option<Attempt>> {
        use sign_in_attempt::Column;
        let mut taken = sign_in_attempt::Entity::delete_many()
            .filter(Column::StateDigest.eq(digest(state)))
            .filter(Column::BrowserDigest.eq(digest(browser)))
            .filter(Column::ExpiresAt.gt(now))
            .exec_with_returning(&self.0)
            .await?;
        Ok(taken.pop().map(|row| Attempt {
            provider: row.provider.into(),
            nonce: row.nonce,
            verifier: row.verifier,
            next: row.next,
            is_test: row.is_test,
        }))
    }

    /// Counts a guess before it is checked, so that guesses made at once count too. Returns the new count.
    pub async fn count_guess(&self, key: &str, now: Time, expires_at: Time) -> Result<i64> {
        use guess_count::Column;
        let expired = Column::Digest.eq(digest(key)).and(Column::ExpiresAt.lte(now));
        guess_count::Entity::delete_many().filter(expired).exec(&self.0).await?;
        let one_more = Expr::col((guess_count::Entity, Column::Guesses)).add(1);
        let first = guess_count::Model { digest: digest(key), guesses: 1, expires_at };
        let insert = guess_count::Entity::insert(first.into_active_model())
            .on_conflict(OnConflict::column(Column::Digest).value(Column::Guesses, one_more).to_owned());
        Ok(insert.exec_with_returning(&self.0).await?.guesses)
    }

    /// Takes back a guess that was right, or was never judged.
    pub async fn uncount_guess(&self, key: &str) -> Result {
        use guess_count::Column;
        let update =
            guess_count::Entity::update_many().col_expr(Column::Guesses, Expr::col(Column::Guesses).sub(1));
        update.filter(Column::Digest.eq(digest(key))).exec(&self.0).await?;
        Ok(())
    }

    pub async fn forget_guesses(&self, key: &str) -> Result {
        guess_count::Entity::delete_by_id(digest(key)).exec(&self.0).await?;
        Ok(())
    }
}
