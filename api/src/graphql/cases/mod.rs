//! Sign-ins that need a person.

pub mod mutations;

use async_graphql::{Context, ID, Object};
use rules::{
    Draft, LaborId, cases,
    sign_in::{Identity, Mode},
};

use super::{
    connection::{Connection, paging},
    context::caller,
    databases::Database,
    history::plan::{Notice, notices},
    id::Id,
    people::{duplicates::LookAlike, labor::Labor, user::User},
    providers::Provider,
    sign_in::decision::{EmailStatus, SignInDecision},
};
use crate::{
    Result,
    store::{self, Time},
};

pub struct Case(pub store::Case);

impl Case {
    fn identity(&self) -> &Identity {
        &self.0.evidence.identity
    }
}

/// A sign-in that needs a person. What it says of the identity is from the last attempt.
#[Object]
impl Case {
    /// Opaque, and unique across types.
    pub async fn id(&self) -> ID {
        Id::Case(self.0.id).into()
    }

    /// What the person was asked to quote, such as `K7Q2-9X`.
    async fn reference(&self) -> &str {
        &self.0.reference
    }

    /// A RefusalCode, or for someone who got in `POSSIBLE_DUPLICATE`, `NAME_DIFFERS` or `DATABASE_SKIPPED`.
    async fn code(&self) -> &str {
        &self.0.code
    }

    /// What went wrong.
    async fn message(&self) -> &str {
        &self.0.message
    }

    /// Where they signed in. Null if it was with a password.
    async fn provider(&self, ctx: &Context<'_>) -> Result<Option<Provider>> {
        Provider::load(ctx, &self.identity().provider)
    }

    /// The provider's own name for them. Null if they signed in with a password.
    async fn subject(&self) -> Option<&str> {
        let identity = self.identity();
        let subject = identity.subject.as_str();
        identity.password_user().is_none().then_some(subject)
    }

    /// Whether they signed in with a password. Their User is then the one in question.
    async fn with_password(&self) -> bool {
        self.identity().password_user().is_some()
    }

    /// As the provider sent it. See `emailStatus`.
    async fn email(&self) -> Option<&str> {
        self.identity().email.as_deref()
    }

    /// What the provider said of the email.
    async fn email_status(&self) -> EmailStatus {
        self.identity().email_status.into()
    }

    /// As the provider sent it.
    async fn name(&self) -> Option<&str> {
        self.identity().name.as_deref()
    }

    /// As the provider sent it.
    async fn labor_id(&self) -> Option<&str> {
        self.identity().labor_id.as_ref().map(LaborId::as_str)
    }

    /// Null if the provider could not list them.
    async fn groups(&self) -> Option<&[String]> {
        self.identity().groups.as_deref()
    }

    /// How often they have tried.
    async fn attempts(&self) -> i64 {
        self.0.attempts
    }

    /// A refusal's case closes by itself when the person gets in.
    async fn open(&self) -> bool {
        self.0.closed_at.is_none()
    }

    /// The first attempt.
    async fn opened_at(&self) -> Time {
        self.0.opened_at
    }

    /// The latest attempt.
    async fn last_attempt_at(&self) -> Time {
        self.0.last_attempt_at
    }

    /// Null while it is open.
    async fn closed_at(&self) -> Option<Time> {
        self.0.closed_at
    }

    /// The name of whoever closed it.
    async fn closed_by(&self) -> Option<&str> {
        self.0.closed_by.as_deref()
    }

    /// Why it was closed.
    async fn note(&self) -> Option<&str> {
        self.0.note.as_deref()
    }

    /// A line for each rule that was looked at.
    async fn trace(&self) -> Vec<Notice> {
        notices(&self.0.evidence.trace)
    }

    /// The Users in question, as they are now.
    async fn users_in_question(&self, ctx: &Context<'_>) -> Result<Option<Vec<User>>> {
        User::among(ctx, &self.0.evidence.parties).await.map(Some)
    }

    /// The labors in question, as they are now. A row that has become someone else is left out.
    async fn labors_in_question(&self, ctx: &Context<'_>) -> Vec<Labor> {
        let mut labors = Labor::among(ctx, &self.0.evidence.parties).await;
        labors.retain(|labor| self.0.evidence.is_about(&labor.0));
        labors
    }

    /// Why each Labor in question looks like them. One that is noted as someone else is left out.
    async fn look_alikes(&self, ctx: &Context<'_>) -> Result<Option<Vec<LookAlike>>> {
        let support = caller(ctx).support()?;
        let (found, _) = support
            .ask(|draft| cases::look_alikes(draft, &self.0.evidence))
            .await?;
        Ok(Some(found.iter().map(LookAlike::from).collect()))
    }

    /// Where they lack a Labor: the database that was skipped, or else the first that the access rules give. Null if
    /// they have an active one wherever it matters.
    async fn database_for_labor(&self, ctx: &Context<'_>) -> Result<Option<Database>> {
        let support = caller(ctx).support()?;
        let rule = |draft: &mut Draft| cases::database_for_a_labor(draft, &self.0.evidence);
        let (key, _) = support.ask(rule).await?;
        key.map(|key| Database::load(ctx, &key)).transpose()
    }

    /// What would happen if they tried again now.
    async fn retry(&self, ctx: &Context<'_>) -> Result<Option<SignInDecision>> {
        if let Some(member) = self.identity().password_user() {
            return SignInDecision::for_password(ctx, member).await;
        }
        if Provider::load(ctx, &self.identity().provider)?.is_none() {
            return Ok(None);
        }
        let decision = SignInDecision::of(ctx, self.identity(), Mode::Real).await?;
        Ok(Some(decision))
    }
}

#[derive(Default)]
pub struct CaseQueries;

#[Object]
impl CaseQueries {
    /// One case.
    async fn case(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "In any letter case, with or without its hyphen.")] reference: String,
    ) -> Result<Option<Case>> {
        let support = caller(ctx).support()?;
        let case = support.case_by_reference(&reference).await?;
        Ok(case.map(Case))
    }

    /// Cases, newest first.
    async fn cases(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "Left out: open and closed ones.")] open: Option<bool>,
        #[graphql(desc = "The page's size: 50 by default, 1,000 at most.")] first: Option<i32>,
        #[graphql(desc = "The endCursor of the page before.")] after: Option<String>,
        #[graphql(default, desc = "How many items to pass over first.")] skip: i32,
        #[graphql(default, desc = "In place of the newest.")] oldest_first: bool,
    ) -> Result<Option<Connection<Case>>> {
        let support = caller(ctx).support()?;
        let paging = paging(ctx, first, after)?
            .skipping(skip)?
            .reversed(oldest_first);
        let page = support.case_page(open, None, &paging).await?;
        Ok(Some(Connection(page.map(Case))))
    }
}
