//! Adding and editing applications.

use async_graphql::{
    ComplexObject, Context, ID, InputObject, MaybeUndefined, Object, SimpleObject,
};
use rules::{
    DatabaseKey, Draft,
    setup::applications::{self, ApplicationFields},
};

use super::Application;
use crate::{
    Result,
    actions::ChangedApplication,
    graphql::{
        context::caller,
        history::{
            options::{ChangeOptions, chosen, set},
            payload::ChangePayload,
        },
        id,
    },
    journal::Applied,
};

/// An application to register.
#[derive(InputObject)]
struct CreateApplicationInput {
    /// What people call it. Its client ID is made from this.
    name: String,
    /// Matched exactly, but for a port on loopback. Their origins may call /graphql from a browser.
    redirect_uris: Vec<String>,
    /// Its tokens may also read the labors and mappings of the database that was chosen.
    #[graphql(default = false)]
    reads_directory: bool,
    /// Where people are sent to open it.
    start_url: Option<String>,
    /// The keys of the databases that it serves. Left out: all.
    databases: Option<Vec<String>>,
    /// It runs on a server, and gets a client secret.
    confidential: Option<bool>,
}

/// A field that is left out is kept, and null clears it.
#[derive(InputObject)]
struct UpdateApplicationInput {
    /// What people call it.
    name: MaybeUndefined<String>,
    /// Switching it off stops its tokens at once.
    enabled: MaybeUndefined<bool>,
    /// In place of all that it has.
    redirect_uris: MaybeUndefined<Vec<String>>,
    /// Its tokens may also read the labors and mappings of the database that was chosen.
    reads_directory: MaybeUndefined<bool>,
    /// Where people are sent to open it.
    start_url: MaybeUndefined<String>,
    /// The keys of the databases that it serves. None: all.
    databases: MaybeUndefined<Vec<String>>,
    /// Switching this on makes a new client secret.
    confidential: MaybeUndefined<bool>,
}

fn database_keys(keys: Vec<String>) -> Vec<DatabaseKey> {
    keys.into_iter().map(Into::into).collect()
}

#[derive(Default)]
pub struct ApplicationMutations;

#[Object]
impl ApplicationMutations {
    /// Registers a frontend.
    async fn create_application(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The application.")] input: CreateApplicationInput,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<ApplicationPayload>> {
        let admin = caller(ctx).admin()?;
        let fields = ApplicationFields {
            name: set(input.name),
            enabled: None,
            confidential: Some(input.confidential),
            redirect_uris: set(input.redirect_uris),
            start_url: Some(input.start_url),
            databases: Some(input.databases.map(database_keys)),
            reads_links: set(input.reads_directory),
        };
        let rule = |draft: &mut Draft| applications::create(draft, &fields);
        let applied = admin.change_application(chosen(options), rule).await?;
        Ok(Some(applied.into()))
    }

    /// Edits an application, or switches it on or off.
    async fn update_application(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The application.")] id: ID,
        #[graphql(desc = "What to change.")] input: UpdateApplicationInput,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<ApplicationPayload>> {
        let admin = caller(ctx).admin()?;
        let client_id = id::application(&id, "id")?;
        let fields = ApplicationFields {
            name: input.name.into(),
            enabled: input.enabled.into(),
            confidential: input.confidential.into(),
            redirect_uris: input.redirect_uris.into(),
            start_url: input.start_url.into(),
            databases: input.databases.map_value(database_keys).into(),
            reads_links: input.reads_directory.into(),
        };
        let rule = |draft: &mut Draft| applications::update(draft, &client_id, &fields);
        let applied = admin.change_application(chosen(options), rule).await?;
        Ok(Some(applied.into()))
    }

    /// Gives a confidential application a new secret. The old one stops working at once.
    async fn replace_client_secret(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The application.")] id: ID,
        #[graphql(desc = "A dry run, a reason, a fingerprint.")] options: Option<ChangeOptions>,
    ) -> Result<Option<ApplicationPayload>> {
        let admin = caller(ctx).admin()?;
        let client_id = id::application(&id, "id")?;
        let rule = |draft: &mut Draft| applications::replace_secret(draft, &client_id);
        let applied = admin.change_application(chosen(options), rule).await?;
        Ok(Some(applied.into()))
    }

    /// Signs applications' tokens with a new key, and returns its ID. Tokens that are out stay good.
    async fn rotate_signing_key(&self, ctx: &Context<'_>) -> Result<Option<String>> {
        let admin = caller(ctx).admin()?;
        let key_id = admin.rotate_signing_key().await?;
        Ok(Some(key_id))
    }
}

/// What a mutation did, or in a dry run would do.
#[derive(SimpleObject)]
#[graphql(complex)]
pub struct ApplicationPayload {
    #[graphql(flatten)]
    outcome: ChangePayload,
    /// If the change has made one. It is shown this once, and only its digest is kept.
    client_secret: Option<String>,
    #[graphql(skip)]
    client_id: String,
}

#[ComplexObject]
impl ApplicationPayload {
    /// As it stands now. Null in a dry run that would create it.
    async fn application(&self, ctx: &Context<'_>) -> Result<Option<Application>> {
        Application::load(ctx, &self.client_id)
    }
}

impl From<Applied<ChangedApplication>> for ApplicationPayload {
    fn from(applied: Applied<ChangedApplication>) -> Self {
        Self {
            outcome: ChangePayload::of(&applied),
            client_secret: applied.answer.secret,
            client_id: applied.answer.client_id,
        }
    }
}
