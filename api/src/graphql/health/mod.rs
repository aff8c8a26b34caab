//! What is broken, or will refuse a sign-in.

pub mod mutations;

use async_graphql::{Context, Object};
use rules::health;

use super::{
    connection::{Connection, paging},
    context::caller,
    databases::Database,
    people::{labor::Labor, user::User},
};
use crate::Result;

pub struct Finding(health::Finding);

/// A broken invariant, or something that will refuse a sign-in.
#[Object]
impl Finding {
    /// `NO_DATABASE`, `BROKEN_LINK`, `COLUMNS_DISAGREE`, `CHANGE_PENDING`, `DATABASE_UNAVAILABLE`, `LEFT_BEHIND`,
    /// `UNREADABLE_VALUE`, `DUPLICATE_LABOR_ID`, `DUPLICATE_LABOR_EMAIL`, `DUPLICATE_USER_EMAIL` or `MISSPELLED_LOGIN`.
    async fn code(&self) -> &str {
        self.0.code
    }

    /// What is wrong, and with whom.
    async fn message(&self) -> &str {
        &self.0.message
    }

    /// Whether `repair` mends it.
    async fn repairable(&self) -> bool {
        self.0.repairable
    }

    /// False for what is allowed, but will refuse a sign-in.
    async fn breaks_invariant(&self) -> bool {
        self.0.breaks_invariant
    }

    /// The entity database that it is in.
    async fn database(&self, ctx: &Context<'_>) -> Result<Option<Database>> {
        let Some(key) = &self.0.database else {
            return Ok(None);
        };
        Database::load(ctx, key).map(Some)
    }

    /// The Users that it is about.
    async fn users_in_question(&self, ctx: &Context<'_>) -> Result<Option<Vec<User>>> {
        User::among(ctx, &self.0.parties).await.map(Some)
    }

    /// The labors that it is about.
    async fn labors_in_question(&self, ctx: &Context<'_>) -> Vec<Labor> {
        Labor::among(ctx, &self.0.parties).await
    }
}

#[derive(Default)]
pub struct FindingQueries;

#[Object]
impl FindingQueries {
    /// Checks every User and Labor now. Broken invariants come first.
    async fn findings(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The page's size: 50 by default, 1,000 at most.")] first: Option<i32>,
        #[graphql(desc = "The endCursor of the page before.")] after: Option<String>,
        #[graphql(default, desc = "How many items to pass over first.")] skip: i32,
    ) -> Result<Option<Connection<Finding>>> {
        let support = caller(ctx).support()?;
        let paging = paging(ctx, first, after)?.skipping(skip)?;
        let findings = support.findings().await?;
        let page = paging.slice(findings)?;
        Ok(Some(Connection(page.map(Finding))))
    }
}
