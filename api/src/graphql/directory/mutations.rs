//! Letting a directory in, and releasing the brake.

use async_graphql::{Context, ID, Object};

use crate::{
    Result,
    actions::Import,
    graphql::{
        context::caller,
        files::{
            ColumnChoice,
            mutations::{ImportPayload, import_upload},
        },
        history::{
            options::{ChangeOptions, chosen},
            payload::ChangePayload,
        },
        providers::mutations::ProviderPayload,
    },
};

#[derive(Default)]
pub struct DirectoryMutations;

#[Object]
impl DirectoryMutations {
    /// Brings a provider's people into step with an export of its whole directory, as one change. Whoever is
    /// disabled in it, or has a login there and is missing from it, is offboarded.
    async fn sync_directory(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The provider's key.")] provider: String,
        #[graphql(desc = "The id that POST /uploads gave.")] upload: ID,
        #[graphql(desc = "Corrections to its headers.")] columns: Option<Vec<ColumnChoice>>,
        #[graphql(
            default = false,
            desc = "Releases the brake, which is otherwise a problem with the warning BRAKE."
        )]
        confirm_many: bool,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<ImportPayload>> {
        let provider = provider.into();
        let import = Import::Directory {
            provider,
            confirm_many,
        };
        import_upload(ctx, import, upload, columns, options).await
    }

    /// As `syncDirectory`, from the provider's LDAP directory as it is now.
    async fn sync_ldap(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The provider's key.")] provider: String,
        #[graphql(default = false, desc = "Releases the brake.")] confirm_many: bool,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<ImportPayload>> {
        let admin = caller(ctx).admin()?;
        let applied = admin
            .sync_ldap(chosen(options), &provider.into(), confirm_many)
            .await?;
        Ok(Some(applied.into()))
    }

    /// Makes the secret for the provider's `scimUrl`, and ends any earlier one. It is shown once.
    async fn replace_scim_token(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The provider's key.")] provider: String,
    ) -> Result<Option<String>> {
        let admin = caller(ctx).admin()?;
        Ok(Some(admin.replace_scim_token(&provider.into()).await?))
    }

    /// Ends the provider's SCIM token. What it has sent is kept, and no one's access changes.
    async fn remove_scim_token(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The provider's key.")] provider: String,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<ProviderPayload>> {
        let admin = caller(ctx).admin()?;
        let applied = admin
            .remove_scim_token(chosen(options), &provider.into())
            .await?;
        Ok(Some(applied.into()))
    }

    /// Brings everyone into step with what SCIM has last sent of them, as one change. A provider sends each change
    /// once, so this is for after a change of the access rules or the switches.
    async fn reapply_scim(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The provider's key.")] provider: String,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<ChangePayload>> {
        let admin = caller(ctx).admin()?;
        let applied = admin
            .reapply_scim(chosen(options), &provider.into())
            .await?;
        Ok(Some(applied.into()))
    }

    /// Applies the disablings and suspensions from SCIM that the brake holds, as one change.
    async fn release_scim_changes(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The provider's key.")] provider: String,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<ChangePayload>> {
        let admin = caller(ctx).admin()?;
        let applied = admin
            .release_scim(chosen(options), &provider.into())
            .await?;
        Ok(Some(applied.into()))
    }
}
