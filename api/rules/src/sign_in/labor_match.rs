//! Which Labor a new User gets in one database.

use super::{Pronouns, Reason, SignIn, SignInResult, refuse};
use crate::{
    Database, Draft, EmailKey, Halt, Labor, LaborKey, Party, Problem, Ruling, User,
    people::{adoption, fit, labor_ids, labors, linking},
};

pub(super) enum Match {
    /// `from` is the User who has it: an earlier account that it moves away from, or one that was brought over.
    Existing {
        labor: Box<Labor>,
        from: Option<User>,
    },
    New {
        look_alikes: Vec<Labor>,
    },
}

impl Match {
    pub fn labor(&self) -> Option<&Labor> {
        match self {
            Self::Existing { labor, .. } => Some(labor),
            Self::New { .. } => None,
        }
    }
}

impl SignIn {
    pub(super) fn match_labor(
        &mut self,
        draft: &Draft,
        database: &Database,
        may_create: bool,
    ) -> SignInResult<Option<Match>> {
        let name = &database.name;
        if let Some(cause) = draft.before.obstacles.refusing.get(&database.key) {
            return self.refused_by(database, cause);
        }
        let candidate = self.candidate(draft, database)?;
        match candidate {
            Some(labor) if !labor.active => refuse(Reason::LaborInactive {
                database: name.clone(),
            }),
            Some(labor) => {
                let from = self.earlier_account(draft, database, &labor)?;
                Ok(Some(Match::Existing {
                    labor: Box::new(labor),
                    from,
                }))
            }
            None if may_create => {
                if let Some(cause) = fit::against_creating(draft, &database.key)? {
                    self.note("NO_LABOR_HERE", format!("{cause} {name} is left out."));
                    return Ok(None);
                }
                self.must_fit(draft, database)?;
                self.note(
                    "LABOR_CREATED",
                    format!("A new Labor is created in {name}."),
                );
                Ok(Some(Match::New {
                    look_alikes: self.look_alikes(draft, database)?,
                }))
            }
            None => {
                self.note(
                    "NO_LABOR_HERE",
                    format!("The access rule does not create labors, so {name} is left out."),
                );
                Ok(None)
            }
        }
    }

    /// The cause is for support: it may be in a trigger's own words.
    fn refused_by<T>(&mut self, database: &Database, cause: &Problem) -> SignInResult<T> {
        self.note("DATABASE_SAYS", cause.message.clone());
        refuse(Reason::DatabaseRefused {
            database: database.name.clone(),
        })
    }

    /// Whether the table can hold the Labor that this identity would get.
    fn must_fit(&mut self, draft: &Draft, database: &Database) -> SignInResult<()> {
        let name = self.identity.name_or_next_best(&self.provider);
        let email = self.email.as_ref().map(|email| email.address.clone());
        let id = match self.identity.labor_id.clone() {
            Some(id) => id,
            None => labor_ids::free_id(draft, &[&database.key], email.as_deref(), &name)?,
        };
        let labor = labors::sketch(
            draft,
            LaborKey::placeholder(database.key.clone(), 1),
            id,
            name,
            email,
        )?;
        match fit::values(draft, None, &labor) {
            Err(Halt::Problem(cause)) => self.refused_by(database, &cause),
            other => Ok(other?),
        }
    }

    fn candidate(&mut self, draft: &Draft, database: &Database) -> SignInResult<Option<Labor>> {
        let Some(id) = self.identity.labor_id.clone() else {
            return self.by_email(draft, database);
        };
        let (name, mut found) = (&database.name, labors::with_id(draft, &database.key, &id)?);
        if found.len() > 1 {
            found
                .iter()
                .try_for_each(|labor| self.consider(draft, labor))?;
            let repeated = Reason::LaborIdRepeated {
                count: found.len(),
                database: name.clone(),
                id,
            };
            let why = repeated.clause(Pronouns::They);
            self.note(
                "LABOR_ID_REPEATED",
                format!("{why}, so it matches none of them."),
            );
            let by_email = if self.email.is_some() {
                self.by_email(draft, database)?
            } else {
                None
            };
            return match by_email {
                Some(labor) if found.contains(&labor) => Ok(Some(labor)),
                _ => refuse(repeated),
            };
        }
        match found.pop() {
            Some(labor) => self.by_labor_id(draft, database, labor),
            None => {
                self.note(
                    "NO_LABOR_WITH_ID",
                    format!("No Labor in {name} has the ID {id}."),
                );
                self.by_email(draft, database)
            }
        }
    }

    fn by_labor_id(
        &mut self,
        draft: &Draft,
        database: &Database,
        labor: Labor,
    ) -> SignInResult<Option<Labor>> {
        let id = &labor.labor_id;
        self.consider(draft, &labor)?;
        self.note(
            "LABOR_MATCHED_BY_ID",
            format!("The identity names {}.", draft.name_labor(&labor)),
        );
        if let Some(email) = self.email.clone()
            && labor.email_key().is_some_and(|own| own != email.key)
        {
            let others = draft.labors_by_email(&database.key, &email.key)?;
            others
                .iter()
                .try_for_each(|other| self.consider(draft, other))?;
            if !others.is_empty() {
                return refuse(Reason::LaborIdAndEmailDiffer {
                    database: database.name.clone(),
                    id: id.clone(),
                    email: email.address,
                });
            }
        }
        Ok(Some(labor))
    }

    fn by_email(&mut self, draft: &Draft, database: &Database) -> SignInResult<Option<Labor>> {
        let name = &database.name;
        if !self.switches.match_email_in_entity {
            let line = format!(
                "Match Email in Entity Database is off, so {name} is not searched by email."
            );
            self.note("ENTITY_MATCH_OFF", line);
            return Ok(None);
        }
        let email = self.needed_email()?;
        let address = &email.address;
        let found = draft.labors_by_email(&database.key, &email.key)?;
        found
            .iter()
            .try_for_each(|labor| self.consider(draft, labor))?;
        let active: Vec<&Labor> = found.iter().filter(|labor| labor.active).collect();
        match active[..] {
            [] if found.is_empty() => {
                self.note(
                    "NO_LABOR_WITH_EMAIL",
                    format!("No Labor in {name} has the email {address}."),
                );
                Ok(None)
            }
            [] => refuse(Reason::LaborWithEmailInactive {
                database: name.clone(),
                email: email.address,
            }),
            [labor] => {
                self.note(
                    "LABOR_MATCHED_BY_EMAIL",
                    format!("{} has the email {address}.", draft.name_labor(labor)),
                );
                Ok(Some(labor.clone()))
            }
            _ => refuse(Reason::LaborsShareEmail {
                count: active.len(),
                database: name.clone(),
                email: email.address,
            }),
        }
    }

    /// The User who has the candidate, if it may move away from them.
    fn earlier_account(
        &mut self,
        draft: &Draft,
        database: &Database,
        labor: &Labor,
    ) -> SignInResult<Option<User>> {
        let Some(holder) = linking::claimant(draft, labor)? else {
            return Ok(None);
        };
        if adoption::awaits_first_sign_in(draft, &holder, labor)? {
            let Some(other) = self.someone_elses(draft, database, &holder, labor)? else {
                return Ok(Some(holder));
            };
            let (id, other) = (&labor.labor_id, draft.name_labor(&other));
            let line =
                format!("Labor {id} belongs to the User of {other}, which is not this identity's.");
            self.note("LABOR_STAYS", line);
            return linked_to_another(database);
        }
        let same_email = self.is_their_email(holder.email_key());
        let obstacles = [
            (
                !self.switches.move_linked_labor,
                "Move a Labor from an earlier account is off",
            ),
            (!holder.active, "that User is disabled"),
            (holder.role.is_some(), "that User has a staff role"),
            (
                !same_email,
                "that User's email is not this identity's trusted email",
            ),
            (
                self.has_login_here(draft, holder.member_id)?,
                "that User has another login at this provider",
            ),
        ];
        let whose = format!(
            "Labor {} belongs to {} (member {})",
            labor.labor_id, holder.name, holder.member_id
        );
        if let Some((_, obstacle)) = obstacles.iter().find(|(in_the_way, _)| *in_the_way) {
            self.note(
                "LABOR_STAYS",
                format!("{whose}, and cannot move: {obstacle}."),
            );
            return linked_to_another(database);
        }
        self.note(
            "LABOR_MOVES",
            format!("{whose}, an earlier account with the same email. It moves."),
        );
        Ok(Some(holder))
    }

    /// Another Labor of the holder's that says they are someone else. Joining a User gives all their labors, and
    /// an email in a test database, where anyone may have typed theirs, proves nothing about production.
    fn someone_elses(
        &self,
        draft: &Draft,
        database: &Database,
        holder: &User,
        matched: &Labor,
    ) -> Ruling<Option<Labor>> {
        for link in draft.links_of(holder.member_id)? {
            let purpose = draft.config.database(&link.database)?.purpose;
            if link.database == matched.database || purpose > database.purpose {
                continue;
            }
            let Some(other) = draft.linked_labor(&link)? else {
                continue;
            };
            let has_email = self.is_their_email(other.email_key());
            let has_id = self
                .identity
                .labor_id
                .as_ref()
                .is_some_and(|id| id.matches(&other.labor_id));
            let says_nothing = purpose == database.purpose && other.email.is_none();
            if !(has_email || has_id || says_nothing) {
                return Ok(Some(other));
            }
        }
        Ok(None)
    }

    /// Labors that have this email, or whose User has it.
    fn look_alikes(&mut self, draft: &Draft, database: &Database) -> Ruling<Vec<Labor>> {
        let Some(email) = self.email.clone() else {
            return Ok(Vec::new());
        };
        let mut found = draft.labors_by_email(&database.key, &email.key)?;
        for user in draft.users_by_email(&email.key)? {
            found.extend(
                draft
                    .labor_of(user.member_id, &database.key)?
                    .filter(|labor| !found.contains(labor)),
            );
        }
        found
            .iter()
            .try_for_each(|labor| self.consider(draft, labor))?;
        Ok(found)
    }

    fn is_their_email(&self, email: Option<EmailKey>) -> bool {
        self.email
            .as_ref()
            .is_some_and(|own| email.as_ref() == Some(&own.key))
    }

    fn consider(&mut self, draft: &Draft, labor: &Labor) -> Ruling {
        self.parties.push(Party::Labor(labor.key()));
        self.parties
            .extend(draft.holder(labor)?.map(|user| Party::User(user.member_id)));
        Ok(())
    }
}

fn linked_to_another<T>(database: &Database) -> SignInResult<T> {
    refuse(Reason::LaborAlreadyLinked {
        database: database.name.clone(),
    })
}
