//! Changing the settings.

use async_graphql::{ComplexObject, Context, InputObject, MaybeUndefined, Object, SimpleObject};
use rules::{
    Draft,
    setup::settings::{self, SettingsFields},
};

use super::{DomainAlias, LookAlikePolicy, MatchSettingsInput, Settings, StaffSignIn};
use crate::{
    Result,
    graphql::{
        context::caller,
        history::{
            options::{ChangeOptions, chosen},
            payload::ChangePayload,
        },
    },
    journal::Applied,
};

/// A field that is left out is kept.
#[derive(InputObject)]
struct UpdateSettingsInput {
    #[graphql(flatten)]
    switches: MatchSettingsInput,
    /// Named in every refusal. Null: "your administrator".
    support_contact: MaybeUndefined<String>,
    /// How long a session lasts, from 5 minutes to 30 days. Null: 12 hours. A shorter one holds at once.
    session_minutes: MaybeUndefined<i32>,
    /// How long a session may go unused. Null: for as long as it lasts.
    idle_minutes: MaybeUndefined<i32>,
    /// What comes of a first sign-in that looks like someone on file. Null: FLAG.
    look_alikes: MaybeUndefined<LookAlikePolicy>,
    /// In place of all that there are, 200 at most.
    domain_aliases: MaybeUndefined<Vec<DomainAlias>>,
    /// In place of all that there are, 200 at most.
    shared_mailboxes: MaybeUndefined<Vec<String>>,
    /// Asking more ends the sessions that began with less. Null: ANY.
    staff_sign_in: MaybeUndefined<StaffSignIn>,
    /// How long sign-ins, closed cases and rejected sign-ups are kept, from 30 to 3,650 days. Null: for good.
    retention_days: MaybeUndefined<i32>,
}

#[derive(Default)]
pub struct SettingsMutations;

#[Object]
impl SettingsMutations {
    /// Changes how people are matched, the limits of sessions or the contact.
    async fn update_settings(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "What to change.")] input: UpdateSettingsInput,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<SettingsPayload>> {
        let admin = caller(ctx).admin()?;
        let alias = |DomainAlias { old, new }| rules::DomainAlias { old, new };
        let aliases = |given: Vec<DomainAlias>| given.into_iter().map(alias).collect();
        let fields = SettingsFields {
            switches: input.switches.into(),
            support_contact: input.support_contact.into(),
            session_minutes: input.session_minutes.into(),
            idle_minutes: input.idle_minutes.into(),
            look_alikes: input.look_alikes.map_value(Into::into).into(),
            domain_aliases: input.domain_aliases.map_value(aliases).into(),
            shared_mailboxes: input.shared_mailboxes.into(),
            staff_sign_in: input.staff_sign_in.map_value(Into::into).into(),
            retention_days: input.retention_days.into(),
        };
        let rule = |draft: &mut Draft| settings::update_settings(draft, &fields);
        let applied = admin.change(chosen(options), rule).await?;
        Ok(Some(applied.into()))
    }
}

/// What a mutation did, or in a dry run would do.
#[derive(SimpleObject)]
#[graphql(complex)]
pub struct SettingsPayload {
    #[graphql(flatten)]
    outcome: ChangePayload,
}

#[ComplexObject]
impl SettingsPayload {
    /// As they stand now.
    async fn settings(&self, ctx: &Context<'_>) -> Result<Option<Settings>> {
        Settings::load(ctx).map(Some)
    }
}

impl From<Applied<()>> for SettingsPayload {
    fn from(applied: Applied<()>) -> Self {
        Self {
            outcome: applied.into(),
        }
    }
}
