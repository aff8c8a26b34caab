//! The access rules, for someone who has a User already: what their groups give, and no longer give.

use super::{Access, Besides, DATABASE_SKIPPED, Identity, LOST_GROUP, grant::main_labor, granted};
use crate::{
    DatabaseKey, Draft, Link, Login, Notice, Provider, Question, Ruling, User,
    cases::{Concern, other_databases},
    people::by_hand,
};

/// How someone's databases differ from what their groups give.
#[derive(Default)]
pub(crate) struct Moves {
    resume: Vec<Link>,
    give: Vec<Access>,
    suspend: Vec<Link>,
    /// What would be suspended, each with why only a person may take it.
    undecided: Vec<(DatabaseKey, String)>,
}

/// What came of applying them.
#[derive(Default)]
pub(crate) struct Moved {
    pub trace: Vec<Notice>,
    pub doubts: Vec<Concern>,
    pub is_changed: bool,
    /// Whether a database that they should get was down.
    pub is_unfinished: bool,
}

impl Moves {
    /// Reads no Labor.
    pub fn of(
        draft: &Draft,
        provider: &Provider,
        identity: &Identity,
        user: &User,
        besides: Besides,
    ) -> Ruling<Self> {
        let mut moves = Self::default();
        let follows = provider.following.follow_groups;
        if !(follows || provider.following.scim) || !user.active || draft.has_ended(user) {
            return Ok(moves);
        }

        let member = user.member_id;
        let mut links = draft.links_of(member)?;
        for access in granted(draft, provider, identity)? {
            let key = &access.database.key;
            let link = links.extract_if(.., |link| link.database == *key).next();
            match link {
                Some(link) if link.is_suspended && follows => moves.resume.push(link),
                Some(_) => {}
                None if by_hand::is_withheld(draft, member, key)? => {}
                None if follows || is_before_first_sign_in(draft, provider, identity, user)? => {
                    moves.give.push(access);
                }
                None => {}
            }
        }

        for link in links {
            let is_the_rules = !(link.is_by_hand || link.is_suspended || link.is_awaiting());
            if !follows || !is_the_rules || !besides.is_lost(draft, provider, identity, &link)? {
                continue;
            }
            match besides.why_a_person_decides(
                draft,
                provider,
                identity,
                user,
                Some(&link.database),
            )? {
                Some(why) => moves.undecided.push((link.database, why)),
                None => moves.suspend.push(link),
            }
        }
        Ok(moves)
    }

    pub fn is_empty(&self) -> bool {
        self.resume.is_empty()
            && self.give.is_empty()
            && !self.suspends()
            && self.undecided.is_empty()
    }

    pub fn suspends(&self) -> bool {
        !self.suspend.is_empty()
    }

    /// The databases that would be suspended.
    pub fn suspended(&self) -> impl Iterator<Item = &DatabaseKey> {
        self.suspend.iter().map(|link| &link.database)
    }

    /// For someone whose groups are still on their way.
    pub fn without_losses(self) -> Self {
        Self {
            suspend: Vec::new(),
            undecided: Vec::new(),
            ..self
        }
    }

    pub fn apply(
        self,
        draft: &mut Draft,
        provider: &Provider,
        identity: &Identity,
        user: &User,
    ) -> Ruling<Moved> {
        let mut moved = Moved::default();
        for link in self.resume {
            let database = draft.config.database_name(&link.database);
            moved.note(
                "ACCESS_RESUMED",
                format!("An access rule gives them {database} again."),
            );
            draft.put_link(Link {
                is_suspended: false,
                ..link
            });
        }
        for access in &self.give {
            moved.give(draft, provider, identity, user, access)?;
        }
        for link in self.suspend {
            let database = draft.config.database_name(&link.database);
            moved.note(
                "ACCESS_SUSPENDED",
                format!("They are in no group that gives {database}."),
            );
            draft.put_link(Link {
                is_suspended: true,
                ..link
            });
        }
        for (key, why) in self.undecided {
            let message = format!(
                "{} is in no group at {} that gives {}, and keeps it for now: {why}.",
                user.name,
                provider.name,
                draft.config.database_name(&key)
            );
            let cause = Notice::new(LOST_GROUP, message);
            moved.doubt(Concern::of(draft, provider, identity, user, cause, &[]).about(key));
        }
        Ok(moved)
    }
}

impl Moved {
    fn note(&mut self, code: &str, line: String) {
        self.trace.push(Notice::new(code, line));
        self.is_changed = true;
    }

    fn doubt(&mut self, concern: Concern) {
        self.trace.push(concern.cause.clone());
        self.doubts.push(concern);
    }

    fn give(
        &mut self,
        draft: &mut Draft,
        provider: &Provider,
        identity: &Identity,
        user: &User,
        access: &Access,
    ) -> Ruling {
        let key = &access.database.key;
        let name = &access.database.name;
        let own = main_labor(draft, user)?;

        let own = match own {
            Ok(own) => Some(own),
            Err(_) if user.role.is_some() => None,
            Err(why) => {
                let links = draft.links_of(user.member_id)?;
                self.is_unfinished |= links.iter().any(|link| draft.is_down(&link.database));
                let line = format!("An access rule would give them {name}, but {why}.");
                self.trace.push(Notice::new(DATABASE_SKIPPED, line));
                return Ok(());
            }
        };

        let concern = other_databases::give(draft, user, own.as_ref(), provider, identity, access)?;
        if draft.link(user.member_id, key)?.is_some() {
            self.note(
                "ACCESS_GIVEN",
                format!("An access rule now gives them {name}."),
            );
            draft.concerns.extend(concern);
        } else if draft.is_down(key) {
            self.is_unfinished = true;
        } else if let Some(concern) = concern {
            self.doubt(concern);
        }
        Ok(())
    }
}

/// SCIM sends a person's groups one by one, and each counts as it would at their first sign-in.
fn is_before_first_sign_in(
    draft: &Draft,
    provider: &Provider,
    identity: &Identity,
    user: &User,
) -> Ruling<bool> {
    draft
        .before
        .need(&Question::UsedLogins(Some(user.member_id)))?;
    let is_used = |login: &Login| draft.before.used_logins.contains(&login.key);
    let logins = draft.logins_of(user.member_id)?;
    let own = provider.login_key(&identity.subject);
    Ok(logins
        .iter()
        .all(|login| login.key == own && !is_used(login)))
}
