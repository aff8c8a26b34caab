use async_graphql::{Context, InputObject, MaybeUndefined, Object};
use rules::{
    AccessRule,
    configure::{OidcFields, ProviderFields},
};

use super::{ChangeOptions, chosen, payload::ProviderPayload, set};
use crate::{
    Result,
    graphql::{context::caller, provider::ProviderPreset, settings::MatchSettingsInput},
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
    /// Which databases a new person gets.
    access_rules: Vec<AccessRuleInput>,
    /// Count an email as verified when the provider does not say. Off if left out.
    trust_email: Option<bool>,
    /// A new person needs a trusted email in one of these.
    allowed_domains: Option<Vec<String>>,
    /// For subjects such as user principal names. It cannot be changed later.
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
    let rule = |AccessRuleInput { database, group, create_labor }| AccessRule {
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
        let secret = input.oidc.as_ref().and_then(|oidc| oidc.client_secret.clone());
        let oidc = input.oidc.map(|oidc| OidcFields {
            issuer: set(oidc.issuer),
            client_id: set(oidc.client_id),
            preset: Some(oidc.preset.into()),
            subject_claim: Some(oidc.subject_claim),
            email_claim: Some(oidc.email_claim),
            groups_claim: Some(oidc.groups_claim),
            labor_id_claim: Some(oidc.labor_id_claim),
            ..OidcFields::default()
        });
        let fields = ProviderFields {
            name: set(input.name),
            enabled: set(input.enabled),
            oidc: Some(oidc),
            access_rules: set(access_rules(input.access_rules)),
            trust_email: Some(input.trust_email),
            allowed_domains: Some(input.allowed_domains),
            overrides: Some(input.overrides.map(Into::into)),
        };
        let (admin, ignores_case) = (caller(ctx).admin()?, input.subject_ignores_case.unwrap_or_default());
        Ok(Some(ProviderPayload(
            admin.create_provider(chosen(options), &input.key, ignores_case, fields, secret).await?,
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
        let secret = input.oidc.value().and_then(|oidc| oidc.client_secret.clone().into());
        let oidc = input.oidc.map_value(|oidc| OidcFields {
            issuer: oidc.issuer.into(),
            client_id: oidc.client_id.into(),
            email_claim: oidc.email_claim.into(),
            groups_claim: oidc.groups_claim.into(),
            labor_id_claim: oidc.labor_id_claim.into(),
            ..OidcFields::default()
        });
        let fields = ProviderFields {
            name: input.name.into(),
            enabled: input.enabled.into(),
            oidc: oidc.into(),
            access_rules: input.access_rules.map_value(access_rules).into(),
            trust_email: input.trust_email.into(),
            allowed_domains: input.allowed_domains.into(),
            overrides: input.overrides.map_value(Into::into).into(),
        };
        Ok(Some(ProviderPayload(
            caller(ctx).admin()?.update_provider(chosen(options), &key.into(), fields, secret).await?,
        )))
    }
}
