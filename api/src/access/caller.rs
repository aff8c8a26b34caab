//! Who is calling, and which handles they get.

use chrono::{TimeDelta, Utc};
use rules::{ErrorCode, Role, User};

use super::handles::{Admin, LinkReader, Reach, Reader, Records, Support};
use crate::{
    Error, Result,
    actions::Actions,
    issuer::{Issuer, LiveGrant},
    store::{Actor, ApiToken},
};

pub enum Credential<'a> {
    None,
    Session(&'a str),
    Bearer(&'a str),
}

#[derive(Clone)]
enum Who {
    /// With the sentence that says why not.
    Nobody(&'static str),
    Person(User),
    Program(ApiToken),
    /// A person, by way of an application. They have no role there, whatever their own.
    Application(Box<LiveGrant>),
    /// Whoever can run commands on the data folder.
    Operator(&'static str),
}

#[derive(Clone)]
pub struct Caller {
    actions: Actions,
    who: Who,
}

impl Caller {
    /// Reads the role and the configuration afresh, so every change shows at the next request.
    pub async fn identify(actions: &Actions, credential: Credential<'_>) -> Result<Self> {
        let (registration, now) = (actions.store().registration(), Utc::now());
        let mut revision = None;
        let who = match credential {
            Credential::None => {
                Who::Nobody("Sign in, or send an API token as Authorization: Bearer.")
            }
            Credential::Session(token) => (registration.session_user(token, now).await?).map_or(
                Who::Nobody("Your session has ended. Sign in again."),
                Who::Person,
            ),
            Credential::Bearer(token) if token.contains('.') => {
                (Issuer::new(actions).bearer(token).await?).map_or(
                    Who::Nobody("That access token has expired, or no longer stands."),
                    |live_grant| Who::Application(live_grant.into()),
                )
            }
            Credential::Bearer(secret) => {
                let token;
                (token, revision) = registration.live_token(secret).await?.unzip();
                token.map_or(
                    Who::Nobody("That API token is unknown, or was revoked."),
                    Who::Program,
                )
            }
        };
        match revision {
            Some(revision) => actions.store().catch_up(registration, revision).await?,
            None => drop(actions.store().refresh().await?),
        }
        if let Who::Program(token) = &who
            && token
                .last_used_at
                .is_none_or(|used| now - used > TimeDelta::minutes(1))
        {
            // In the background: on SQLite a write may have to queue, and a read must not.
            let (store, id) = (actions.store().clone(), token.id);
            tokio::spawn(async move { store.registration().note_token_use(id, now).await });
        }
        Ok(Self {
            actions: actions.clone(),
            who,
        })
    }

    /// `name` is what the history will call them.
    pub fn operator(actions: &Actions, name: &'static str) -> Self {
        Self {
            actions: actions.clone(),
            who: Who::Operator(name),
        }
    }

    pub fn user(&self) -> Option<&User> {
        if let Who::Person(user) = &self.who {
            Some(user)
        } else {
            None
        }
    }

    pub fn application(&self) -> Option<&LiveGrant> {
        if let Who::Application(live_grant) = &self.who {
            Some(live_grant)
        } else {
            None
        }
    }

    pub fn role(&self) -> Option<Role> {
        match &self.who {
            Who::Nobody(_) | Who::Application(_) => None,
            Who::Person(user) => user.role,
            Who::Program(token) => Some(token.role),
            Who::Operator(_) => Some(Role::Admin),
        }
    }

    pub fn actor(&self) -> Result<Actor> {
        match &self.who {
            Who::Nobody(why) => Err(Error::new(ErrorCode::Unauthenticated, *why)),
            Who::Person(user) => Ok(Actor {
                name: user.name.clone(),
                member_id: Some(user.member_id),
            }),
            Who::Application(live_grant) => Ok(Actor {
                name: live_grant.grant.user.name.clone(),
                member_id: Some(live_grant.grant.user.member_id),
            }),
            Who::Program(token) => Ok(Actor::named(token.name.clone())),
            Who::Operator(name) => Ok(Actor::named(*name)),
        }
    }

    fn at_least(&self, needed: Role) -> Result<Role> {
        self.actor()?;
        let forbidden = || {
            Error::new(
                ErrorCode::Forbidden,
                format!("This takes the role {}.", needed.name()),
            )
        };
        self.role()
            .filter(|role| *role >= needed)
            .ok_or_else(forbidden)
    }

    pub fn records(&self) -> Result<Records> {
        let me = self.actor()?.member_id.filter(|_| self.role().is_none());
        let reach = match (
            me,
            self.application()
                .filter(|live_grant| live_grant.application.reads_links),
        ) {
            (Some(me), Some(live_grant)) => Reach::Database(me, live_grant.grant.database.clone()),
            (Some(me), None) => Reach::Only(me),
            (None, _) => Reach::Everyone,
        };
        Ok(Records {
            store: self.actions.store().clone(),
            reach,
        })
    }

    pub fn link_reader(&self) -> Result<LinkReader> {
        let records = self.records()?;
        if !matches!(records.reach, Reach::Database(..)) {
            self.at_least(Role::Viewer)?;
        }
        Ok(LinkReader(records))
    }

    pub fn reader(&self) -> Result<Reader> {
        self.at_least(Role::Viewer)?;
        Ok(Reader(self.link_reader()?))
    }

    pub fn support(&self) -> Result<Support> {
        let role = self.at_least(Role::Support)?;
        Ok(Support {
            reader: self.reader()?,
            actions: self.actions.clone(),
            actor: self.actor()?,
            role,
        })
    }

    pub fn admin(&self) -> Result<Admin> {
        self.at_least(Role::Admin)?;
        Ok(Admin(self.support()?))
    }
}
