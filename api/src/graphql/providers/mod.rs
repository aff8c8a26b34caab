//! Identity providers.

pub mod ldap;
pub mod mutations;

use async_graphql::{Context, Enum, ID, Object, SimpleObject};
use rules::ProviderKey;

use super::{
    context::{caller, scope},
    databases::Database,
    id::Id,
    providers::ldap::LdapSettings,
};
use crate::{Result, providers::redirect_uri};

/// A well-known provider, whose habits LaborLink knows.
#[derive(Clone, Copy, PartialEq, Eq, Enum)]
#[graphql(remote = "rules::Preset")]
pub enum ProviderPreset {
    /// Any OpenID provider.
    Generic,
    /// Microsoft Entra ID, one tenant.
    Entra,
    /// Active Directory Federation Services.
    Adfs,
    /// Google Workspace.
    Google,
    /// Okta.
    Okta,
    /// Auth0.
    #[graphql(name = "AUTH0")]
    Auth0,
    /// PingOne or PingFederate.
    Ping,
}

/// Anyone who has a login there may see its name. The rest takes the role Support.
pub struct Provider {
    key: ProviderKey,
    name: String,
    enabled: bool,
}

impl Provider {
    pub fn load(ctx: &Context<'_>, key: &ProviderKey) -> Result<Option<Self>> {
        Ok(caller(ctx)
            .records()?
            .provider_label(key)
            .map(|(name, enabled)| Self {
                key: key.clone(),
                name,
                enabled,
            }))
    }

    fn whole(&self, ctx: &Context<'_>) -> Result<rules::Provider> {
        Ok(caller(ctx).support()?.config().provider(&self.key)?.clone())
    }
}

/// Who vouches for identities.
#[Object]
impl Provider {
    /// Opaque, and unique across types.
    pub async fn id(&self) -> ID {
        Id::Provider(self.key.clone()).into()
    }

    /// What programs and URLs call it. It never changes.
    async fn key(&self) -> &str {
        self.key.as_str()
    }

    /// What the sign-in page calls it.
    async fn name(&self) -> &str {
        &self.name
    }

    /// A provider that is off signs no one in. Its logins are kept.
    async fn enabled(&self) -> bool {
        self.enabled
    }

    /// Which databases a new person gets. They apply at the first sign-in only.
    async fn access_rules(&self, ctx: &Context<'_>) -> Result<Option<Vec<AccessRule>>> {
        let rules = self.whole(ctx)?.access_rules.into_iter().map(|rule| {
            Ok(AccessRule {
                database: Database::load(ctx, &rule.database)?,
                group: rule.group,
                create_labor: rule.create_labor,
            })
        });
        rules.collect::<Result<_>>().map(Some)
    }

    /// The match switches that differ for this provider.
    async fn overrides(&self, ctx: &Context<'_>) -> Result<Option<MatchOverrides>> {
        let rules::Overrides {
            match_email_in_registration,
            match_email_in_entity,
            move_linked_labor,
        } = self.whole(ctx)?.overrides;
        Ok(Some(MatchOverrides {
            match_email_in_registration,
            match_email_in_entity,
            move_linked_labor,
        }))
    }

    /// Whether an email counts as verified when the provider does not say.
    async fn trust_email(&self, ctx: &Context<'_>) -> Result<Option<bool>> {
        Ok(Some(self.whole(ctx)?.trust_email))
    }

    /// If there are any, a new person needs a trusted email in one of them.
    async fn allowed_domains(&self, ctx: &Context<'_>) -> Result<Option<Vec<String>>> {
        Ok(Some(self.whole(ctx)?.allowed_domains))
    }

    /// Whether subjects are equal whatever their case, as user principal names are.
    async fn subject_ignores_case(&self, ctx: &Context<'_>) -> Result<Option<bool>> {
        Ok(Some(self.whole(ctx)?.subject_ignores_case))
    }

    /// Null for a provider that is not reached by OpenID Connect.
    async fn oidc(&self, ctx: &Context<'_>) -> Result<Option<OidcSettings>> {
        let has_client_secret = caller(ctx).support()?.has_client_secret(&self.key);
        Ok(self
            .whole(ctx)?
            .protocol
            .oidc()
            .cloned()
            .map(|oidc| OidcSettings {
                issuer: oidc.issuer,
                client_id: oidc.client_id,
                has_client_secret,
                client_secret_expires_on: oidc
                    .client_secret_expires_on
                    .and_then(|day| day.parse().ok()),
                preset: oidc.preset.into(),
                subject_claim: oidc.subject_claim,
                email_claim: oidc.email_claim,
                groups_claim: oidc.groups_claim,
                labor_id_claim: oidc.labor_id_claim,
            }))
    }

    /// Null for a provider that is not a directory.
    async fn ldap(&self, ctx: &Context<'_>) -> Result<Option<LdapSettings>> {
        Ok(self.whole(ctx)?.protocol.ldap().cloned().map(Into::into))
    }

    /// What to register at the provider.
    async fn redirect_uri(&self, ctx: &Context<'_>) -> String {
        redirect_uri(&scope(ctx).public_url, &self.key)
    }
}

/// Gives a new person a database.
#[derive(SimpleObject)]
struct AccessRule {
    /// Which one.
    database: Database,
    /// The group that they must be in, if any.
    group: Option<String>,
    /// Whether a Labor is created there when none matches.
    create_labor: bool,
}

/// Null: as in Settings.
#[derive(SimpleObject)]
struct MatchOverrides {
    /// See Settings.
    match_email_in_registration: Option<bool>,
    /// See Settings.
    match_email_in_entity: Option<bool>,
    /// See Settings.
    move_linked_labor: Option<bool>,
}

/// How LaborLink talks to an OpenID provider. A claim that is null is the preset's.
#[derive(SimpleObject)]
struct OidcSettings {
    /// The provider's address, under which its discovery document is.
    issuer: String,
    /// LaborLink's name at the provider.
    client_id: String,
    /// The secret itself is never returned.
    has_client_secret: bool,
    /// As an administrator noted it. The overview warns in the 30 days before.
    client_secret_expires_on: Option<chrono::NaiveDate>,
    /// Which provider it is.
    preset: ProviderPreset,
    /// The claim that says who someone is.
    subject_claim: Option<String>,
    /// The claim that holds their email.
    email_claim: Option<String>,
    /// The claim that lists their groups.
    groups_claim: Option<String>,
    /// The claim that holds their Labor ID. Null: none does.
    labor_id_claim: Option<String>,
}

#[derive(Default)]
pub struct ProviderQueries;

#[Object]
impl ProviderQueries {
    /// Every provider, in the order of their keys.
    async fn providers(&self, ctx: &Context<'_>) -> Result<Option<Vec<Provider>>> {
        let config = caller(ctx).support()?.config();
        config
            .providers
            .keys()
            .map(|key| Provider::load(ctx, key))
            .collect()
    }
}
