//! The frontends that send people here to sign in.

pub mod mutations;

use async_graphql::{Context, ID, Object};

use super::{context::caller, databases::Database, id::Id};
use crate::Result;

pub struct Application(rules::Application);

impl Application {
    pub fn load(ctx: &Context<'_>, client_id: &str) -> Result<Option<Self>> {
        let config = caller(ctx).support()?.config();
        Ok(config.applications.get(client_id).cloned().map(Self))
    }
}

/// A frontend that sends people here to sign in: an OpenID client.
#[Object]
impl Application {
    /// Opaque, and unique across types.
    pub async fn id(&self) -> ID {
        Id::Application(self.0.client_id.clone()).into()
    }

    /// What people call it.
    async fn name(&self) -> &str {
        &self.0.name
    }

    /// What its OpenID client calls itself. It never changes.
    async fn client_id(&self) -> &str {
        &self.0.client_id
    }

    /// Switching it off stops its tokens at once.
    async fn enabled(&self) -> bool {
        self.0.enabled
    }

    /// Whether it proves itself with a client secret. If not, it does so with PKCE.
    async fn confidential(&self) -> bool {
        self.0.confidential
    }

    /// Matched exactly, but for a port on loopback. Their origins may call /graphql from a browser.
    async fn redirect_uris(&self) -> &[String] {
        &self.0.redirect_uris
    }

    /// Where people are sent to open it. With none, it is not offered after sign-in.
    async fn start_url(&self) -> Option<&str> {
        self.0.start_url.as_deref()
    }

    /// Those that it serves. Empty: all.
    async fn databases(&self, ctx: &Context<'_>) -> Result<Vec<Database>> {
        self.0
            .databases
            .iter()
            .map(|key| Database::load(ctx, key))
            .collect()
    }

    /// Whether its tokens may also read the labors and mappings of the database that was chosen.
    async fn reads_directory(&self) -> bool {
        self.0.reads_links
    }
}

#[derive(Default)]
pub struct ApplicationQueries;

#[Object]
impl ApplicationQueries {
    /// Every application, in the order of their client IDs.
    async fn applications(&self, ctx: &Context<'_>) -> Result<Option<Vec<Application>>> {
        let config = caller(ctx).support()?.config();
        let applications = config.applications.values().cloned();
        Ok(Some(applications.map(Application).collect()))
    }
}
