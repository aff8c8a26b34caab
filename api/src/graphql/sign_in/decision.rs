//! What the rules make of an identity.

use std::sync::Arc;

use async_graphql::{Context, Enum, ID, InputObject, Object, SimpleObject};
use rules::{
    DatabaseKey, Draft,
    people::labors::LaborFields,
    sign_in::{self, Decision, Identity, Mode, Outcome, forecast},
};

use crate::{
    Result,
    graphql::{
        context::caller,
        history::plan::{Notice, Plan, notices},
        id,
        people::{mutations::labors::UpdateLaborInput, user::User},
        settings::{MatchSettingsInput, assumed},
    },
};

/// What comes of a sign-in.
#[derive(Clone, Copy, PartialEq, Eq, Enum)]
pub enum SignInOutcome {
    /// The login is known.
    Returning,
    /// The login is added to a User who is here already.
    Migrated,
    /// A new User is made.
    Created,
    /// Nothing is written but a case.
    Refused,
}

impl From<&Outcome> for SignInOutcome {
    fn from(outcome: &Outcome) -> Self {
        match outcome {
            Outcome::Returning(_) => Self::Returning,
            Outcome::Migrated(_) => Self::Migrated,
            Outcome::Created(_) => Self::Created,
            Outcome::Refused(_) => Self::Refused,
        }
    }
}

/// Why a sign-in is refused. The support guide says what to do about each.
#[derive(Clone, Copy, PartialEq, Eq, Enum)]
#[graphql(remote = "sign_in::RefusalCode")]
pub enum RefusalCode {
    /// The provider is switched off.
    ProviderDisabled,
    /// The User is disabled.
    UserDisabled,
    /// They have no active Labor in any database.
    NoLabor,
    /// Their sign-up has not been approved yet.
    AwaitingApproval,
    /// The email is outside the provider's allowed domains.
    DomainNotAllowed,
    /// Matching needs an email, and the provider sent none.
    EmailMissing,
    /// Matching needs an email, and this one is not trusted.
    EmailNotVerified,
    /// Several active Users have the email.
    DuplicateUserEmail,
    /// The email is that of a User with a role.
    StaffAccount,
    /// The User with the email has another subject at this provider.
    SecondLoginAtProvider,
    /// No access rule applies to them, or none does any more.
    NoDatabase,
    /// An access rule needs a group, and the provider could not list theirs.
    GroupsUnknown,
    /// The Labor ID leads to one Labor and the email to another, or to a Labor under another name.
    LaborIdConflict,
    /// Several active labors have the email.
    DuplicateLaborEmail,
    /// The matching Labor is inactive.
    LaborInactive,
    /// The matching Labor has another User.
    LaborAlreadyLinked,
    /// A database that the decision needs cannot be reached.
    DatabaseUnavailable,
    /// A database would not take their Labor, or its link: a value does not fit, or a trigger said no.
    DatabaseRefused,
    /// They would get a new Labor, one on file looks like them, and look-alikes are held.
    LooksLikeAnother,
    /// Their end date has come.
    AccessEnded,
    /// The login was that of a User who was erased.
    UserErased,
    /// They have a role and gave a password, and staff must use single sign-on.
    SingleSignOnRequired,
}

/// Why someone is not let in.
#[derive(SimpleObject)]
struct Refusal {
    /// The cause.
    code: RefusalCode,
    /// What the person is told.
    message: String,
}

pub struct SignInDecision {
    pub decision: Decision,
    pub plan: Arc<rules::Plan>,
    /// Of the case, if the refusal was real.
    pub reference: Option<String>,
}

impl SignInDecision {
    pub async fn of(ctx: &Context<'_>, identity: &Identity, mode: Mode) -> Result<Self> {
        let support = caller(ctx).support()?;
        let rule = |draft: &mut Draft| sign_in::decide(draft, identity, mode);
        let (decision, plan) = support.ask(rule).await?;
        Ok(Self {
            decision,
            plan: Arc::new(plan),
            reference: None,
        })
    }

    /// None if the User is gone.
    pub async fn for_password(ctx: &Context<'_>, member: rules::MemberId) -> Result<Option<Self>> {
        if User::load(ctx, member).await?.is_none() {
            return Ok(None);
        }
        let rule = |draft: &mut Draft| sign_in::decide_for_password(draft, member);
        let (decision, plan) = caller(ctx).support()?.ask(rule).await?;
        Ok(Some(Self {
            decision,
            plan: Arc::new(plan),
            reference: None,
        }))
    }
}

/// What the rules make of an identity, and why.
#[Object]
impl SignInDecision {
    /// What comes of it.
    async fn outcome(&self) -> SignInOutcome {
        SignInOutcome::from(&self.decision.outcome)
    }

    /// Null unless they are refused.
    async fn refusal(&self) -> Option<Refusal> {
        let refusal = self.decision.outcome.refusal()?;
        Some(Refusal {
            code: refusal.code().into(),
            message: refusal.message(self.reference.as_deref()),
        })
    }

    /// Why: a line for each rule that was looked at.
    async fn trace(&self) -> Vec<Notice> {
        notices(&self.decision.trace)
    }

    /// What it changes. Null if they are refused.
    async fn plan(&self) -> Option<Plan> {
        let is_let_in = self.decision.outcome.member().is_some();
        is_let_in.then(|| Plan::Decided(self.plan.clone()))
    }

    /// The User that they turn out to be, if that User existed before.
    async fn user(&self, ctx: &Context<'_>) -> Result<Option<User>> {
        let Some(member) = self.decision.outcome.member() else {
            return Ok(None);
        };
        User::load(ctx, member).await
    }
}

/// What a provider says of an email.
#[derive(Clone, Copy, PartialEq, Eq, Enum)]
#[graphql(remote = "sign_in::EmailStatus")]
pub enum EmailStatus {
    /// That it is verified.
    Verified,
    /// That it is not. It is never matched.
    Unverified,
    /// Nothing. It is trusted only if the provider has `trustEmail`.
    Unstated,
}

/// What a provider vouches for.
#[derive(InputObject)]
pub struct IdentityInput {
    /// The provider's key.
    provider: String,
    /// The provider's own name for the person.
    subject: String,
    /// Their email.
    email: Option<String>,
    /// What the provider says of it.
    email_status: EmailStatus,
    /// Their name.
    name: Option<String>,
    /// Their Labor ID.
    labor_id: Option<String>,
    /// Their groups. Left out: none.
    groups: Option<Vec<String>>,
    /// The provider could not list the groups.
    #[graphql(default = false)]
    groups_unknown: bool,
}

impl From<IdentityInput> for Identity {
    fn from(input: IdentityInput) -> Self {
        let groups = if input.groups_unknown {
            None
        } else {
            Some(input.groups.unwrap_or_default())
        };
        Self {
            provider: input.provider.into(),
            subject: input.subject,
            email: input.email,
            email_status: input.email_status.into(),
            hosted_domain: None,
            name: input.name,
            labor_id: input.labor_id.map(Into::into),
            groups,
        }
    }
}

#[derive(Default)]
pub struct DecisionQueries;

#[Object]
impl DecisionQueries {
    /// What would happen if this identity signed in now. A provider that is off counts as on. Writes nothing.
    async fn simulate_sign_in(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "Who signs in.")] identity: IdentityInput,
        #[graphql(desc = "Switches to use \
                          in place of today's.")]
        assuming: Option<MatchSettingsInput>,
    ) -> Result<Option<SignInDecision>> {
        let identity = Identity::from(identity);
        let mode = Mode::Simulated(assumed(assuming));
        let decision = SignInDecision::of(ctx, &identity, mode).await?;
        Ok(Some(decision))
    }

    /// For each provider that is on, what will happen when a Labor's person first signs in with its email.
    /// The codes are `LINKED`, `NOT_LINKED` and `REFUSED`. Writes nothing.
    async fn first_sign_in_forecast(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The database's key.")] database: String,
        #[graphql(desc = "The Labor, if it exists.")] labor: Option<ID>,
        #[graphql(desc = "Its fields as they are about to be saved.")] input: UpdateLaborInput,
    ) -> Result<Option<Vec<Notice>>> {
        let support = caller(ctx).support()?;
        let database = DatabaseKey::from(database);
        let fields = LaborFields::from(input);
        let labor = id::optional_labor(labor.as_ref(), "labor")?;

        let config = support.config();
        let mut forecasts = Vec::new();
        for provider in config.providers.values() {
            if !provider.signs_people_in() {
                continue;
            }
            let rule = |draft: &mut Draft| {
                forecast::first_sign_in(draft, &provider.key, &database, labor.as_ref(), &fields)
            };
            let (notice, _) = support.ask(rule).await?;
            forecasts.push(Notice::from(&notice));
        }
        Ok(Some(forecasts))
    }
}
