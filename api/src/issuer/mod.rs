//! LaborLink as an OpenID provider to applications: the code flow, and nothing more.

mod clients;
mod keys;
mod tokens;

use std::net::IpAddr;

use chrono::{TimeDelta, Utc};
use rules::{Application, Database, DatabaseKey, Labor, User};

pub use clients::ClientCredentials;
pub use tokens::{Rejection, TokenRequest};

use crate::{
    Result,
    actions::Actions,
    store::{CodeTerms, Grant, Session, Store},
};

const CODE_LIFE: TimeDelta = TimeDelta::minutes(2);

pub struct Issuer {
    store: Store,
}

/// A grant whose application is on, and whose User has an active Labor in its database now.
#[derive(Clone)]
pub struct LiveGrant {
    pub grant: Grant,
    pub application: Application,
    pub labor: Labor,
}

impl LiveGrant {
    pub fn user(&self) -> &User {
        &self.grant.session.user
    }
}

pub struct CodeRequest {
    pub redirect_uri: String,
    pub challenge: Option<String>,
    pub nonce: Option<String>,
    /// For the sign-in log.
    pub from: IpAddr,
}

impl Issuer {
    pub fn new(actions: &Actions) -> Self {
        Self {
            store: actions.store().clone(),
        }
    }

    /// Those that are on, as of the last request.
    pub fn applications(&self) -> Vec<Application> {
        self.store
            .config()
            .applications
            .values()
            .filter(|application| application.enabled)
            .cloned()
            .collect()
    }

    pub async fn application(&self, client_id: &str) -> Result<Option<Application>> {
        self.store.refresh().await?;
        let applications = self.applications();
        Ok(applications
            .into_iter()
            .find(|application| application.client_id == client_id))
    }

    pub async fn knows_origin(&self, origin: &str) -> Result<bool> {
        self.store.refresh().await?;
        let applications = self.applications();
        Ok(applications
            .iter()
            .any(|application| application.has_origin(origin)))
    }

    pub fn database(&self, key: &DatabaseKey) -> Option<Database> {
        self.store.config().databases.get(key).cloned()
    }

    pub async fn last_choice(
        &self,
        user: &User,
        application: &Application,
    ) -> Result<Option<DatabaseKey>> {
        self.store
            .registration()
            .last_choice(user.member_id, &application.client_id)
            .await
    }

    /// Returns the code.
    pub async fn authorize(
        &self,
        session: &Session,
        application: &Application,
        database: &Database,
        request: CodeRequest,
    ) -> Result<String> {
        let CodeRequest {
            redirect_uri,
            challenge,
            nonce,
            from,
        } = request;
        let terms = CodeTerms {
            redirect_uri,
            challenge,
            nonce,
            expires_at: Utc::now() + CODE_LIFE,
        };
        let registration = self.store.registration();
        registration
            .remember_choice(
                session.user.member_id,
                &application.client_id,
                &database.key,
            )
            .await?;
        registration
            .begin_grant(session, &application.client_id, &database.key, &terms, from)
            .await
    }

    /// Read afresh each time, so disabling or relinking someone takes effect at once.
    async fn live_grant(&self, grant: Grant) -> Result<Option<LiveGrant>> {
        let application = self.applications().into_iter().find(|application| {
            application.client_id == grant.client_id && application.serves(&grant.database)
        });
        let user = &grant.session.user;
        let members = [user.member_id];
        let links = self.store.registration().links(Some(&members)).await?;
        let link = links
            .into_iter()
            .find(|link| link.database == grant.database && !link.is_suspended);
        let (Some(application), Some(link)) = (application, link) else {
            return Ok(None);
        };

        let database = self.store.entity(&link.database)?;
        let Some(labor) = database.labors(link.labor_pk().as_slice()).await?.pop() else {
            return Ok(None);
        };
        if !labor.active || !link.holds(user, &labor) {
            return Ok(None);
        }
        Ok(Some(LiveGrant {
            grant,
            application,
            labor,
        }))
    }
}
