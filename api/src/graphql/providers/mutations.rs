//! Adding and editing providers.

use async_graphql::{ComplexObject, Context, InputObject, MaybeUndefined, Object, SimpleObject};
use rules::{
    AccessRule, ProviderKey,
    setup::{following::FollowingFields, providers::ProviderFields},
};

use super::{
    Provider,
    ldap::LdapSettings,
    oidc::{OidcInput, UpdateOidcInput},
};
use crate::{
    Result,
    actions::NewSecret,
    graphql::{
        context::caller,
        history::{
            options::{ChangeOptions, chosen, set},
            payload::ChangePayload,
        },
        settings::MatchSettingsInput,
    },
    journal::Applied,
};

/// A provider to create.
#[derive(InputObject)]
struct CreateProviderInput {
    /// Lower-case letters, digits, `-` and `_`. It is part of the redirect URI, and never changes.
    key: String,
    /// What the sign-in page calls it.
    name: String,
    /// A provider that is off signs no one in.
    #[graphql(default = true)]
    enabled: bool,
    /// Left out, with no other way to sign in: a provider that only holds logins, such as one being left.
    oidc: Option<OidcInput>,
    /// In place of `oidc`, for Active Directory or another LDAP directory.
    ldap: Option<LdapSettings>,
    /// Which databases a new person gets.
    access_rules: Vec<AccessRuleInput>,
    /// Count an email as verified when the provider does not say. Off if left out.
    trust_email: Option<bool>,
    /// A new person needs a trusted email in one of these.
    allowed_domains: Option<Vec<String>>,
    /// For subjects such as user principal names. It cannot be changed later. Left out: on for a directory.
    subject_ignores_case: Option<bool>,
    /// The match switches that differ for this provider.
    overrides: Option<MatchSettingsInput>,
    /// Put before each Labor ID that it sends, where another company counts with the same numbers.
    labor_id_prefix: Option<String>,
    /// Apply the access rules at each sign-in and each update. Off if left out.
    follow_groups: Option<bool>,
    /// Copy a changed name or trusted email to the person's labors. Off if left out.
    copy_to_labor: Option<bool>,
}

impl CreateProviderInput {
    /// The client secret, or else the bind password.
    fn secret(&self) -> Option<String> {
        let client_secret = self
            .oidc
            .as_ref()
            .and_then(|oidc| oidc.client_secret.clone());
        client_secret.or_else(|| self.ldap.as_ref()?.bind_password.clone())
    }
}

/// A field that is left out is kept, and null clears it.
#[derive(InputObject)]
struct UpdateProviderInput {
    /// What the sign-in page calls it.
    name: MaybeUndefined<String>,
    /// A provider that is off signs no one in.
    enabled: MaybeUndefined<bool>,
    /// The OpenID Connect settings.
    oidc: MaybeUndefined<UpdateOidcInput>,
    /// In place of all the directory settings that it has.
    ldap: MaybeUndefined<LdapSettings>,
    /// In place of all the rules that it has.
    access_rules: MaybeUndefined<Vec<AccessRuleInput>>,
    /// Count an email as verified when the provider does not say.
    trust_email: MaybeUndefined<bool>,
    /// In place of all the domains that it has.
    allowed_domains: MaybeUndefined<Vec<String>>,
    /// The match switches that differ for this provider.
    overrides: MaybeUndefined<MatchSettingsInput>,
    /// Put before each Labor ID that it sends, where another company counts with the same numbers.
    labor_id_prefix: MaybeUndefined<String>,
    /// Apply the access rules at each sign-in and each update, so that losing a group suspends its database.
    follow_groups: MaybeUndefined<bool>,
    /// Copy a changed name or trusted email to the person's labors.
    copy_to_labor: MaybeUndefined<bool>,
    /// Let a sync from a file or LDAP give a User to someone who has never signed in.
    create_from_directory: MaybeUndefined<bool>,
    /// Read its LDAP directory this often, from every minute to every week.
    sync_minutes: MaybeUndefined<i32>,
    /// How many entries a sync asks its LDAP directory for at a time, 1,000 at most.
    sync_page_size: MaybeUndefined<i32>,
}

impl UpdateProviderInput {
    /// The client secret, or else the bind password. Null clears the one, but keeps the other.
    fn secret(&self) -> NewSecret {
        let client_secret: NewSecret = match self.oidc.value() {
            Some(oidc) => oidc.client_secret.clone().into(),
            None => None,
        };
        let bind_password = self
            .ldap
            .value()
            .and_then(|ldap| ldap.bind_password.clone());
        client_secret.or(bind_password.map(Some))
    }
}

/// Gives a new person a database.
#[derive(InputObject)]
struct AccessRuleInput {
    /// The database's key.
    database: String,
    /// The group that they must be in. Left out: everyone.
    group: Option<String>,
    /// Whether a Labor is created there when none matches.
    #[graphql(default = true)]
    create_labor: bool,
    /// The craft of a Labor that it creates.
    craft: Option<String>,
    /// The repair center of a Labor that it creates.
    repair_center: Option<String>,
}

fn access_rules(inputs: Vec<AccessRuleInput>) -> Vec<AccessRule> {
    let rule = |input: AccessRuleInput| AccessRule {
        database: input.database.into(),
        group: input.group,
        create_labor: input.create_labor,
        craft: input.craft,
        repair_center: input.repair_center,
    };
    inputs.into_iter().map(rule).collect()
}

#[derive(Default)]
pub struct ProviderMutations;

#[Object]
impl ProviderMutations {
    /// Adds an identity provider. It works at once, with no restart.
    async fn create_provider(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The provider.")] input: CreateProviderInput,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<ProviderPayload>> {
        let admin = caller(ctx).admin()?;
        let secret = input.secret();
        let ignores_case = input.subject_ignores_case.unwrap_or(input.ldap.is_some());
        let fields = ProviderFields {
            name: set(input.name),
            enabled: set(input.enabled),
            oidc: Some(input.oidc.map(Into::into)),
            ldap: Some(input.ldap.map(Into::into)),
            sets_secret: false,
            access_rules: set(access_rules(input.access_rules)),
            trust_email: Some(input.trust_email),
            allowed_domains: Some(input.allowed_domains),
            overrides: Some(input.overrides.map(Into::into)),
            labor_id_prefix: Some(input.labor_id_prefix),
            following: FollowingFields {
                follow_groups: Some(input.follow_groups),
                copy_to_labor: Some(input.copy_to_labor),
                ..FollowingFields::default()
            },
        };
        let applied = admin
            .create_provider(chosen(options), &input.key, ignores_case, fields, secret)
            .await?;
        Ok(Some(applied.into()))
    }

    /// Edits a provider, or switches it on or off.
    async fn update_provider(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The provider's key.")] key: String,
        #[graphql(desc = "What to change.")] input: UpdateProviderInput,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<ProviderPayload>> {
        let admin = caller(ctx).admin()?;
        let key = ProviderKey::from(key);
        let secret = input.secret();
        let fields = ProviderFields {
            name: input.name.into(),
            enabled: input.enabled.into(),
            oidc: input.oidc.map_value(Into::into).into(),
            ldap: input.ldap.map_value(Into::into).into(),
            sets_secret: false,
            access_rules: input.access_rules.map_value(access_rules).into(),
            trust_email: input.trust_email.into(),
            allowed_domains: input.allowed_domains.into(),
            overrides: input.overrides.map_value(Into::into).into(),
            labor_id_prefix: input.labor_id_prefix.into(),
            following: FollowingFields {
                follow_groups: input.follow_groups.into(),
                copy_to_labor: input.copy_to_labor.into(),
                create_from_directory: input.create_from_directory.into(),
                sync_minutes: input.sync_minutes.into(),
                sync_page_size: input.sync_page_size.into(),
            },
        };
        let applied = admin
            .update_provider(chosen(options), &key, fields, secret)
            .await?;
        Ok(Some(applied.into()))
    }
}

/// What a mutation did, or in a dry run would do.
#[derive(SimpleObject)]
#[graphql(complex)]
pub struct ProviderPayload {
    #[graphql(flatten)]
    outcome: ChangePayload,
    #[graphql(skip)]
    key: ProviderKey,
}

#[ComplexObject]
impl ProviderPayload {
    /// As it stands now. Null in a dry run that would create it.
    async fn provider(&self, ctx: &Context<'_>) -> Result<Option<Provider>> {
        Provider::load(ctx, &self.key)
    }
}

impl From<Applied<ProviderKey>> for ProviderPayload {
    fn from(applied: Applied<ProviderKey>) -> Self {
        Self {
            outcome: ChangePayload::of(&applied),
            key: applied.answer,
        }
    }
}
