//! Taking things away: a person, a provider, a database or an application.

use async_graphql::{Context, ID, Object};
use rules::{DatabaseKey, Draft, ProviderKey, erasure, setup::retiring};

use super::{
    context::caller,
    history::{
        options::{ChangeOptions, chosen},
        payload::ChangePayload,
    },
    id,
};
use crate::Result;

#[derive(Default)]
pub struct RemovalMutations;

#[Object]
impl RemovalMutations {
    /// Removes a disabled person's name, email and subjects from all of the registration database. Their Member ID stays,
    /// their labors are unlinked, and their logins stay refused. This cannot be undone, so preview it first.
    /// For someone who is erased already, it takes out what has been stored of them since.
    async fn erase_user(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "A User who is disabled.")] user: ID,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<ChangePayload>> {
        let admin = caller(ctx).admin()?;
        let member = id::user(&user, "user")?;
        let rule = |draft: &mut Draft| erasure::erase(draft, member);
        Ok(Some(admin.change(chosen(options), rule).await?.into()))
    }

    /// Removes a provider that is switched off, with its logins. The plan warns of those who would have no way in.
    async fn remove_provider(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The provider's key.")] key: String,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<ChangePayload>> {
        let admin = caller(ctx).admin()?;
        let key = ProviderKey::from(key);
        let rule = |draft: &mut Draft| retiring::remove_provider(draft, &key);
        Ok(Some(admin.change(chosen(options), rule).await?.into()))
    }

    /// Removes an entity database, with the links and access rules that name it. Those who have no other database and no
    /// role are disabled. Nothing in the database itself is touched.
    async fn remove_database(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The database's key.")] key: String,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<ChangePayload>> {
        let admin = caller(ctx).admin()?;
        let key = DatabaseKey::from(key);
        let rule = |draft: &mut Draft| retiring::remove_database(draft, &key);
        Ok(Some(admin.change(chosen(options), rule).await?.into()))
    }

    /// Removes an application. Its tokens stop working at once.
    async fn remove_application(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The application.")] id: ID,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<ChangePayload>> {
        let admin = caller(ctx).admin()?;
        let client_id = id::application(&id, "id")?;
        let rule = |draft: &mut Draft| retiring::remove_application(draft, &client_id);
        Ok(Some(admin.change(chosen(options), rule).await?.into()))
    }
}
