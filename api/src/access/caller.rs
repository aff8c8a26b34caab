//! Who is calling, and which handles they get.

use chrono::{TimeDelta, Utc};
use rules::{ErrorCode, MemberId, Role, User};

use super::handles::{Admin, LinkReader, Reach, Reader, Records, Support};
use crate::{
    Error, Result,
    actions::Actions,
    issuer::{Issuer, LiveGrant},
    store::{Actor, ApiToken, Session, Store, Time},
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
    Person(Box<Session>),
    Program(ApiToken),
    /// A person, by way of an application. They have no role there, whatever their own.
    Application(Box<LiveGrant>),
    /// Whoever can run commands on the data folder.
    Operator(String),
}

#[derive(Clone)]
pub struct Caller {
    actions: Actions,
    who: Who,
}

impl Caller {
    /// Reads the role and the configuration afresh, so every change shows at the next request.
    pub async fn identify(actions: &Actions, credential: Credential<'_>) -> Result<Self> {
        let store = actions.store();
        let registration = store.registration();
        let who = match credential {
            Credential::None => {
                store.refresh().await?;
                Who::Nobody("Sign in, or send an API token as Authorization: Bearer.")
            }
            Credential::Session(token) => match store.session(token).await? {
                Some(session) => {
                    store.note_use(&session);
                    Who::Person(Box::new(session))
                }
                None => Who::Nobody("Your session has ended. Sign in again."),
            },
            Credential::Bearer(token) if token.contains('.') => {
                match Issuer::new(actions).bearer(token).await? {
                    Some(live_grant) => Who::Application(Box::new(live_grant)),
                    None => Who::Nobody("That access token has expired, or no longer stands."),
                }
            }
            // An API token is read along with the configuration's revision, which saves a
            // statement.
            Credential::Bearer(secret) => match registration.live_token(secret).await? {
                Some((token, _)) if token.expires_at.is_some_and(|end| end <= Utc::now()) => {
                    Who::Nobody("That API token has expired.")
                }
                Some((token, revision)) => {
                    store.catch_up(registration, revision).await?;
                    note_use(store, &token, Utc::now());
                    Who::Program(token)
                }
                None => Who::Nobody("That API token is unknown, or was revoked."),
            },
        };
        Ok(Self {
            actions: actions.clone(),
            who,
        })
    }

    /// `name` is what the history will call them.
    pub fn operator(actions: &Actions, name: impl Into<String>) -> Self {
        Self {
            actions: actions.clone(),
            who: Who::Operator(name.into()),
        }
    }

    pub fn session(&self) -> Option<&Session> {
        match &self.who {
            Who::Person(session) => Some(session),
            _ => None,
        }
    }

    pub fn user(&self) -> Option<&User> {
        self.session().map(|session| &session.user)
    }

    pub fn application(&self) -> Option<&LiveGrant> {
        match &self.who {
            Who::Application(live_grant) => Some(live_grant),
            _ => None,
        }
    }

    pub fn role(&self) -> Option<Role> {
        match &self.who {
            Who::Nobody(_) | Who::Application(_) => None,
            Who::Person(session) => session.user.role,
            Who::Program(token) => Some(token.role),
            Who::Operator(_) => Some(Role::Admin),
        }
    }

    /// None for a program.
    fn member(&self) -> Result<Option<MemberId>> {
        match &self.who {
            Who::Program(_) | Who::Operator(_) => Ok(None),
            Who::Person(session) => Ok(Some(session.user.member_id)),
            Who::Nobody(_) | Who::Application(_) => Ok(self.actor()?.member_id),
        }
    }

    pub fn actor(&self) -> Result<Actor> {
        match &self.who {
            Who::Nobody(why) => Err(Error::new(ErrorCode::Unauthenticated, *why)),
            Who::Person(session) => Ok(Actor::of(&session.user)),
            Who::Application(live_grant) => Ok(Actor::of(live_grant.user())),
            Who::Program(token) => Ok(Actor::named(token.name.clone())),
            Who::Operator(name) => Ok(Actor::named(name)),
        }
    }

    fn at_least(&self, needed: Role) -> Result<Role> {
        // Someone who is not signed in is told that, and not which role they lack.
        self.member()?;
        match self.role() {
            Some(role) if role >= needed => Ok(role),
            _ => {
                let message = format!("This takes the role {}.", needed.name());
                Err(Error::new(ErrorCode::Forbidden, message))
            }
        }
    }

    fn reach(&self) -> Result<Reach> {
        let me = match self.member()? {
            Some(member) if self.role().is_none() => member,
            _ => return Ok(Reach::Everyone),
        };
        match self.application() {
            Some(live_grant) if live_grant.application.reads_links => {
                Ok(Reach::Database(me, live_grant.grant.database.clone()))
            }
            _ => Ok(Reach::Only(me)),
        }
    }

    pub fn records(&self) -> Result<Records> {
        let reach = self.reach()?;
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

/// At most once a minute, and in the background: on SQLite a write may have to queue, and a read
/// must not.
fn note_use(store: &Store, token: &ApiToken, now: Time) {
    let is_recent = |used: Time| now - used <= TimeDelta::minutes(1);
    if token.last_used_at.is_some_and(is_recent) {
        return;
    }
    let store = store.clone();
    let id = token.id;
    tokio::spawn(async move { store.registration().note_token_use(id, now).await });
}
