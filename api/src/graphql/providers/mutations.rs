//! Adding and editing providers.

use async_graphql::{ComplexObject, Context, InputObject, MaybeUndefined, Object, SimpleObject};
use chrono::NaiveDate;
use rules::{
    AccessRule, ProviderKey,
    setup::{oidc::OidcFields, providers::ProviderFields},
};

use super::{Provider, ProviderPreset, ldap::LdapSettings};
use crate::{
    Result,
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
}

/// How to reach an OpenID provider. A claim that is left out is the preset's.
#[derive(InputObject)]
struct OidcInput {
    /// https, or http on loopback.
    issuer: String,
    /// LaborLink's name at the provider.
    client_id: String,
    /// Encrypted at rest, and never returned.
    #[graphql(secret)]
    client_secret: Option<String>,
    /// The overview warns in the 30 days before.
    client_secret_expires_on: Option<NaiveDate>,
    /// Which provider it is.
    #[graphql(default_with = "ProviderPreset::Generic")]
    preset: ProviderPreset,
    /// The claim that says who someone is. It cannot be changed later.
    subject_claim: Option<String>,
    /// The claim that holds their email.
    email_claim: Option<String>,
    /// The claim that lists their groups.
    groups_claim: Option<String>,
    /// The claim that holds their Labor ID.
    labor_id_claim: Option<String>,
}

/// A field that is left out is kept, and null clears it.
#[derive(InputObject)]
struct UpdateOidcInput {
    /// Refused once the provider has logins.
    issuer: MaybeUndefined<String>,
    /// LaborLink's name at the provider.
    client_id: MaybeUndefined<String>,
    /// Encrypted at rest, and never returned.
    #[graphql(secret)]
    client_secret: MaybeUndefined<String>,
    /// The overview warns in the 30 days before.
    client_secret_expires_on: MaybeUndefined<NaiveDate>,
    /// The claim that holds their email.
    email_claim: MaybeUndefined<String>,
    /// The claim that lists their groups.
    groups_claim: MaybeUndefined<String>,
    /// The claim that holds their Labor ID.
    labor_id_claim: MaybeUndefined<String>,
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
}

fn access_rules(inputs: Vec<AccessRuleInput>) -> Vec<AccessRule> {
    let rule = |AccessRuleInput {
                    database,
                    group,
                    create_labor,
                }| AccessRule {
        database: database.into(),
        group,
        create_labor,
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
        let secret = input
            .oidc
            .as_ref()
            .and_then(|oidc| oidc.client_secret.clone());
        let secret = secret.or_else(|| input.ldap.as_ref()?.bind_password.clone());
        let ignores_case = input.subject_ignores_case.unwrap_or(input.ldap.is_some());
        let oidc = input.oidc.map(|oidc| OidcFields {
            issuer: set(oidc.issuer),
            client_id: set(oidc.client_id),
            preset: Some(oidc.preset.into()),
            subject_claim: Some(oidc.subject_claim),
            email_claim: Some(oidc.email_claim),
            groups_claim: Some(oidc.groups_claim),
            labor_id_claim: Some(oidc.labor_id_claim),
            client_secret_expires_on: Some(
                oidc.client_secret_expires_on.map(|day| day.to_string()),
            ),
        });
        let fields = ProviderFields {
            name: set(input.name),
            enabled: set(input.enabled),
            oidc: Some(oidc),
            ldap: Some(input.ldap.map(Into::into)),
            sets_secret: false,
            access_rules: set(access_rules(input.access_rules)),
            trust_email: Some(input.trust_email),
            allowed_domains: Some(input.allowed_domains),
            overrides: Some(input.overrides.map(Into::into)),
        };
        let admin = caller(ctx).admin()?;
        Ok(Some(ProviderPayload::from(
            admin
                .create_provider(chosen(options), &input.key, ignores_case, fields, secret)
                .await?,
        )))
    }

    /// Edits a provider, or switches it on or off.
    async fn update_provider(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The provider's key.")] key: String,
        #[graphql(desc = "What to change.")] input: UpdateProviderInput,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<ProviderPayload>> {
        let secret = input
            .oidc
            .value()
            .and_then(|oidc| oidc.client_secret.clone().into());
        let secret: crate::actions::NewSecret = Option::or(
            secret,
            input
                .ldap
                .value()
                .and_then(|ldap| ldap.bind_password.clone())
                .map(Some),
        );
        let oidc = input.oidc.map_value(|oidc| OidcFields {
            issuer: oidc.issuer.into(),
            client_id: oidc.client_id.into(),
            email_claim: oidc.email_claim.into(),
            groups_claim: oidc.groups_claim.into(),
            labor_id_claim: oidc.labor_id_claim.into(),
            client_secret_expires_on: oidc
                .client_secret_expires_on
                .map_value(|day| day.to_string())
                .into(),
            ..OidcFields::default()
        });
        let fields = ProviderFields {
            name: input.name.into(),
            enabled: input.enabled.into(),
            oidc: oidc.into(),
            ldap: input.ldap.map_value(Into::into).into(),
            sets_secret: false,
            access_rules: input.access_rules.map_value(access_rules).into(),
            trust_email: input.trust_email.into(),
            allowed_domains: input.allowed_domains.into(),
            overrides: input.overrides.map_value(Into::into).into(),
        };
        Ok(Some(ProviderPayload::from(
            caller(ctx)
                .admin()?
                .update_provider(chosen(options), &key.into(), fields, secret)
                .await?,
        )))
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
