//! The sign-in log, and who is missing from it.

use async_graphql::{Context, ID, InputObject, Object, SimpleObject};
use rules::MemberId;

use crate::{
    Result,
    graphql::{
        applications::Application,
        connection::{Connection, comparable_time, paging, search_text},
        context::caller,
        databases::Database,
        id,
        people::user::User,
        providers::Provider,
    },
    store::{self, Time},
};

pub struct SignIn(store::SignIn);

/// One sign-in, in or refused. Opening another application in the same session is one too.
#[Object]
impl SignIn {
    /// When it was.
    async fn at(&self) -> Time {
        self.0.at
    }

    /// As they are now. Null for someone who has no User, or who did not show who they are.
    async fn user(&self, ctx: &Context<'_>) -> Result<Option<User>> {
        match self.0.member_id {
            Some(member) => User::load(ctx, MemberId(member)).await,
            None => Ok(None),
        }
    }

    /// As it was then. Null if it is not known, or was erased.
    async fn name(&self) -> Option<&str> {
        self.0.name.as_deref()
    }

    /// As it was then. Null if it is not known, was not trusted, or was erased.
    async fn email(&self) -> Option<&str> {
        self.0.email.as_deref()
    }

    /// Null for a password, and once the provider is removed.
    async fn provider(&self, ctx: &Context<'_>) -> Result<Option<Provider>> {
        match &self.0.provider_key {
            Some(key) => Provider::load(ctx, &key.into()),
            None => Ok(None),
        }
    }

    /// Null for a password.
    async fn provider_key(&self) -> Option<&str> {
        self.0.provider_key.as_deref()
    }

    /// The IP address that it came from. Null if it was erased.
    async fn address(&self) -> Option<&str> {
        self.0.address.as_deref()
    }

    /// Null for LaborLink's own pages, and once the application is removed.
    async fn application(&self, ctx: &Context<'_>) -> Result<Option<Application>> {
        match &self.0.client_id {
            Some(client_id) => Application::load(ctx, client_id),
            None => Ok(None),
        }
    }

    /// Of the application. Null for LaborLink's own pages.
    async fn client_id(&self) -> Option<&str> {
        self.0.client_id.as_deref()
    }

    /// In which the application was opened. Null if it was not, and once the database is removed.
    async fn database(&self, ctx: &Context<'_>) -> Option<Database> {
        Database::load(ctx, &self.0.database_key.as_ref()?.into()).ok()
    }

    /// Of that database.
    async fn database_key(&self) -> Option<&str> {
        self.0.database_key.as_deref()
    }

    /// Null if they got in. A RefusalCode, `WRONG_PASSWORD`, `WRONG_CODE`, `TOO_MANY_TRIES`, or the code of what went
    /// wrong at their provider.
    async fn refusal(&self) -> Option<&str> {
        self.0.refusal.as_deref()
    }

    /// Of the refusal's case, if it has one.
    async fn case_reference(&self) -> Option<&str> {
        self.0.case_reference.as_deref()
    }
}

/// Every condition that is given must hold.
#[derive(Default, InputObject)]
struct SignInFilter {
    /// Of this User.
    user: Option<ID>,
    /// At this moment or later.
    from: Option<Time>,
    /// Before this moment.
    until: Option<Time>,
    /// Refused, or let in.
    refused: Option<bool>,
    /// At the provider with this key.
    provider: Option<String>,
    /// To the database with this key.
    database: Option<String>,
    /// Part of a name, an email, an address or a case's reference.
    search: Option<String>,
}

impl SignInFilter {
    fn checked(self) -> Result<store::SignInFilter> {
        Ok(store::SignInFilter {
            member: self
                .user
                .map(|user| id::user(&user, "filter.user"))
                .transpose()?,
            from: comparable_time(self.from, "filter.from")?,
            until: comparable_time(self.until, "filter.until")?,
            refused: self.refused,
            provider: self.provider.map(Into::into),
            database: self.database.map(Into::into),
            search: search_text(self.search, "filter.search")?,
        })
    }
}

/// The sign-ins of one period.
#[derive(SimpleObject)]
struct SignInCount {
    /// Its first moment.
    from: Time,
    /// The first moment after it.
    until: Time,
    /// How many were let in.
    got_in: i64,
    /// How many were not.
    refused: i64,
}

#[derive(Default)]
pub struct SignInQueries;

#[Object]
impl SignInQueries {
    /// The sign-in log, newest first. `totalCount` has to count, so leave it out where the log is long.
    async fn sign_ins(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "Left out: all.")] filter: Option<SignInFilter>,
        #[graphql(desc = "The page's size: 50 by default, 1,000 at most.")] first: Option<i32>,
        #[graphql(desc = "The endCursor of the page before.")] after: Option<String>,
        #[graphql(default, desc = "How many items to pass over first.")] skip: i32,
        #[graphql(default, desc = "In place of the newest.")] oldest_first: bool,
    ) -> Result<Option<Connection<SignIn>>> {
        let support = caller(ctx).support()?;
        let filter = filter.unwrap_or_default().checked()?;
        let paging = paging(ctx, first, after)?
            .skipping(skip)?
            .reversed(oldest_first);
        let page = support.sign_in_page(&filter, &paging).await?;
        Ok(Some(Connection(page.map(SignIn))))
    }

    /// The same as CSV, up to 200,000 rows.
    async fn export_sign_ins(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "Left out: all.")] filter: Option<SignInFilter>,
    ) -> Result<Option<String>> {
        let support = caller(ctx).support()?;
        let filter = filter.unwrap_or_default().checked()?;
        support.export_sign_ins(&filter).await.map(Some)
    }

    /// How many sign-ins the log has from each moment until the next.
    async fn sign_in_counts(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "From 2 to 100 in rising order, such as the caller's own midnights.")]
        moments: Vec<Time>,
    ) -> Result<Option<Vec<SignInCount>>> {
        let support = caller(ctx).support()?;
        for moment in &moments {
            comparable_time(Some(*moment), "moments")?;
        }
        let counts = support.sign_in_counts(&moments).await?;
        let shown = |count: store::SignInCount| SignInCount {
            from: count.from,
            until: count.until,
            got_in: count.got_in,
            refused: count.refused,
        };
        Ok(Some(counts.into_iter().map(shown).collect()))
    }

    /// The active Users who have not signed in for so many days, as CSV. `users` lists them by `notSignedInForDays`.
    async fn export_dormant_users(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "How many days.")] days: i32,
    ) -> Result<Option<String>> {
        let support = caller(ctx).support()?;
        support.export_dormant_users(days).await.map(Some)
    }
}
