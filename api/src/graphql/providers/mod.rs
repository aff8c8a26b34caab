//! Identity providers.

mod ldap;
pub mod mutations;
mod oidc;

use async_graphql::{Context, ID, Object, SimpleObject};
use rules::ProviderKey;

use self::{ldap::LdapSettings, oidc::OidcSettings};
use super::{
    context::{caller, scope},
    databases::Database,
    directory::{ScimStatus, SyncRun},
    id::Id,
};
use crate::{
    Result,
    providers::{redirect_uri, scim_url},
    store::Time,
};

/// Anyone who has a login there may see its name. The rest takes the role Support.
pub struct Provider {
    key: ProviderKey,
    name: String,
    enabled: bool,
}

impl Provider {
    pub fn load(ctx: &Context<'_>, key: &ProviderKey) -> Result<Option<Self>> {
        let label = caller(ctx).records()?.provider_label(key);
        Ok(label.map(|label| Self {
            key: key.clone(),
            name: label.name,
            enabled: label.enabled,
        }))
    }

    fn details(&self, ctx: &Context<'_>) -> Result<rules::Provider> {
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

    /// Which databases a person gets: at their first sign-in, or always with `followGroups`.
    async fn access_rules(&self, ctx: &Context<'_>) -> Result<Option<Vec<AccessRule>>> {
        let mut access_rules = Vec::new();
        for rule in self.details(ctx)?.access_rules {
            access_rules.push(AccessRule {
                database: Database::load(ctx, &rule.database)?,
                group: rule.group,
                create_labor: rule.create_labor,
                craft: rule.craft,
                repair_center: rule.repair_center,
            });
        }
        Ok(Some(access_rules))
    }

    /// The match switches that differ for this provider.
    async fn overrides(&self, ctx: &Context<'_>) -> Result<Option<MatchOverrides>> {
        let overrides = self.details(ctx)?.overrides;
        Ok(Some(MatchOverrides {
            match_email_in_registration: overrides.match_email_in_registration,
            match_email_in_entity: overrides.match_email_in_entity,
            move_linked_labor: overrides.move_linked_labor,
        }))
    }

    /// Whether an email counts as verified when the provider does not say.
    async fn trust_email(&self, ctx: &Context<'_>) -> Result<Option<bool>> {
        Ok(Some(self.details(ctx)?.trust_email))
    }

    /// If there are any, a new person needs a trusted email in one of them.
    async fn allowed_domains(&self, ctx: &Context<'_>) -> Result<Option<Vec<String>>> {
        Ok(Some(self.details(ctx)?.allowed_domains))
    }

    /// What is put before each Labor ID that it sends.
    async fn labor_id_prefix(&self, ctx: &Context<'_>) -> Result<Option<String>> {
        Ok(self.details(ctx)?.labor_id_prefix)
    }

    /// Whether subjects are equal whatever their case, as user principal names are.
    async fn subject_ignores_case(&self, ctx: &Context<'_>) -> Result<Option<bool>> {
        Ok(Some(self.details(ctx)?.subject_ignores_case))
    }

    /// Null for a provider that is not reached by OpenID Connect.
    async fn oidc(&self, ctx: &Context<'_>) -> Result<Option<OidcSettings>> {
        let has_client_secret = caller(ctx).support()?.has_client_secret(&self.key);
        let oidc = self.details(ctx)?.protocol.oidc().cloned();
        Ok(oidc.map(|oidc| OidcSettings::new(oidc, has_client_secret)))
    }

    /// Null for a provider that is not a directory.
    async fn ldap(&self, ctx: &Context<'_>) -> Result<Option<LdapSettings>> {
        let ldap = self.details(ctx)?.protocol.ldap().cloned();
        Ok(ldap.map(LdapSettings::from))
    }

    /// Whether the access rules apply at each sign-in and each update, so that losing a group suspends its database.
    async fn follow_groups(&self, ctx: &Context<'_>) -> Result<Option<bool>> {
        Ok(Some(self.details(ctx)?.following.follow_groups))
    }

    /// Whether a changed name or trusted email reaches the person's labors.
    async fn copy_to_labor(&self, ctx: &Context<'_>) -> Result<Option<bool>> {
        Ok(Some(self.details(ctx)?.following.copy_to_labor))
    }

    /// Whether a sync from a file or LDAP gives a User to someone who has never signed in.
    async fn create_from_directory(&self, ctx: &Context<'_>) -> Result<Option<bool>> {
        Ok(Some(self.details(ctx)?.following.create_from_directory))
    }

    /// How often its LDAP directory is read. Null: only when someone asks.
    async fn sync_minutes(&self, ctx: &Context<'_>) -> Result<Option<u32>> {
        Ok(self.details(ctx)?.following.sync_minutes)
    }

    /// How many entries a sync asks its LDAP directory for at a time. Null: 500.
    async fn sync_page_size(&self, ctx: &Context<'_>) -> Result<Option<u32>> {
        Ok(self.details(ctx)?.following.sync_page_size)
    }

    /// Null until its LDAP directory has been synced.
    async fn last_sync(&self, ctx: &Context<'_>) -> Result<Option<SyncRun>> {
        SyncRun::last(ctx, &self.key).await
    }

    /// Null while it has no SCIM token, and has sent nothing.
    async fn scim(&self, ctx: &Context<'_>) -> Result<Option<ScimStatus>> {
        Box::pin(ScimStatus::of(ctx, &self.key)).await
    }

    /// How many active Users have a login there.
    async fn user_count(&self, ctx: &Context<'_>) -> Result<Option<usize>> {
        let support = caller(ctx).support()?;
        Box::pin(support.people_at(&self.key)).await.map(Some)
    }

    /// The latest sign-in with one of its logins.
    async fn last_use(&self, ctx: &Context<'_>) -> Result<Option<Time>> {
        let support = caller(ctx).support()?;
        Box::pin(support.last_sign_in_at(&self.key)).await
    }

    /// Where it sends SCIM requests.
    async fn scim_url(&self, ctx: &Context<'_>) -> String {
        scim_url(&scope(ctx).public_url, &self.key)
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
    /// The craft of a Labor that it creates.
    craft: Option<String>,
    /// The repair center of a Labor that it creates.
    repair_center: Option<String>,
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
