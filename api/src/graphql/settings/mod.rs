//! The match switches, the limits of sessions and the contact.

pub mod mutations;

use async_graphql::{Context, Enum, ID, InputObject, MaybeUndefined, Object, SimpleObject};
use rules::{health, setup::settings::SwitchFields};

use super::{context::caller, id::Id};
use crate::Result;

pub struct Settings(rules::Settings);

impl Settings {
    pub fn load(ctx: &Context<'_>) -> Result<Self> {
        Ok(Self(caller(ctx).support()?.config().settings.clone()))
    }
}

/// How a new identity is matched, and how long a session lasts. A provider can override each switch.
#[Object]
impl Settings {
    /// Opaque, and unique across types.
    pub async fn id(&self) -> ID {
        Id::Settings.into()
    }

    /// Migrate the existing User who has the email.
    async fn match_email_in_registration(&self) -> bool {
        self.0.switches.match_email_in_registration
    }

    /// Give a new User the existing Labor that has the email.
    async fn match_email_in_entity(&self) -> bool {
        self.0.switches.match_email_in_entity
    }

    /// Move a Labor from the person's User at another provider to their new User.
    async fn move_linked_labor(&self) -> bool {
        self.0.switches.move_linked_labor
    }

    /// What comes of a first sign-in that would create a Labor, where one on file looks like them.
    async fn look_alikes(&self) -> LookAlikePolicy {
        self.0.look_alikes.into()
    }

    /// The mail domains that were renamed. They find only a Labor that has no User, and whose name agrees.
    async fn domain_aliases(&self) -> Vec<DomainAlias> {
        let alias = |rules::DomainAlias { old, new }| DomainAlias { old, new };
        self.0.domain_aliases.iter().cloned().map(alias).collect()
    }

    /// The addresses that several people use. They match no one.
    async fn shared_mailboxes(&self) -> &[String] {
        &self.0.shared_mailboxes
    }

    /// Named in every refusal.
    async fn support_contact(&self) -> &str {
        &self.0.support_contact
    }

    /// How long a session lasts, however much it is used.
    async fn session_minutes(&self) -> u32 {
        self.0.session_limits.session_minutes
    }

    /// How long a session may go unused. Null: for as long as it lasts.
    async fn idle_minutes(&self) -> Option<u32> {
        self.0.session_limits.idle_minutes
    }

    /// What is asked of someone who has a role.
    async fn staff_sign_in(&self) -> StaffSignIn {
        self.0.staff_sign_in.into()
    }

    /// How long sign-ins, closed cases and rejected sign-ups are kept. Null: for good.
    async fn retention_days(&self) -> Option<u32> {
        self.0.retention_days
    }

    /// How many emails each switch would find more than once, and so refuse.
    async fn ambiguity(&self, ctx: &Context<'_>) -> Result<Option<Ambiguity>> {
        let (found, _) = caller(ctx).support()?.ask(health::ambiguity).await?;
        Ok(Some(Ambiguity {
            among_users: found.among_users,
            among_labors: found.among_labors,
        }))
    }
}

/// What comes of a first sign-in that looks like someone on file.
#[derive(Clone, Copy, PartialEq, Eq, Enum)]
#[graphql(remote = "rules::LookAlikePolicy")]
enum LookAlikePolicy {
    /// They get in with a new Labor, and a `POSSIBLE_DUPLICATE` case opens.
    Flag,
    /// They are refused with `LOOKS_LIKE_ANOTHER` until support has said who they are.
    Hold,
}

/// What is asked of someone who has a role.
#[derive(Clone, Copy, PartialEq, Eq, Enum)]
#[graphql(remote = "rules::StaffSignIn")]
enum StaffSignIn {
    /// A provider, or a password.
    Any,
    /// A provider, or a password with a second factor, which they set up at their next sign-in.
    SecondFactor,
    /// A provider. `laborlink admin invite` stays the way back in.
    SingleSignOn,
}

/// A mail domain that was renamed.
#[derive(SimpleObject, InputObject)]
#[graphql(input_name = "DomainAliasInput")]
struct DomainAlias {
    /// What older records have, such as `acme.example`.
    old: String,
    /// What providers send now.
    new: String,
}

/// Emails that do not lead to one person.
#[derive(SimpleObject)]
struct Ambiguity {
    /// Those that several active Users have. They matter to `matchEmailInRegistration`.
    among_users: usize,
    /// Those that several active labors of one database have. They matter to `matchEmailInEntity`.
    among_labors: usize,
}

/// Values for the match switches. Null: as in Settings.
#[derive(Default, InputObject)]
pub struct MatchSettingsInput {
    /// See Settings.
    match_email_in_registration: MaybeUndefined<bool>,
    /// See Settings.
    match_email_in_entity: MaybeUndefined<bool>,
    /// See Settings.
    move_linked_labor: MaybeUndefined<bool>,
}

impl From<MatchSettingsInput> for SwitchFields {
    fn from(input: MatchSettingsInput) -> Self {
        Self {
            match_email_in_registration: input.match_email_in_registration.into(),
            match_email_in_entity: input.match_email_in_entity.into(),
            move_linked_labor: input.move_linked_labor.into(),
        }
    }
}

/// The switches that a simulation or a rehearsal uses in place of today's.
pub fn assumed(input: Option<MatchSettingsInput>) -> rules::Overrides {
    SwitchFields::from(input.unwrap_or_default()).applied_to(rules::Overrides::default())
}

#[derive(Default)]
pub struct SettingsQueries;

#[Object]
impl SettingsQueries {
    /// The match switches, the limits of sessions and the contact.
    async fn settings(&self, ctx: &Context<'_>) -> Result<Option<Settings>> {
        Settings::load(ctx).map(Some)
    }
}
