//! Which Labor a new User gets in one database.

use super::{Pronouns, Reason, SignIn, SignInResult, refuse};
use crate::{
    Database, Draft, Halt, Labor, LaborKey, Party, Problem, Ruling, User,
    people::{fit, labor_ids, labors},
};

pub(super) enum Match {
    /// `from` is the User who has it: an earlier account that it moves away from, or one that was
    /// brought over.
    Existing {
        labor: Box<Labor>,
        from: Option<User>,
    },
    /// `look_alikes` are the labors that a new one may be a duplicate of.
    New { look_alikes: Vec<Labor> },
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
    /// None if no Labor matches, and none may be created.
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

        if let Some(labor) = self.candidate(draft, database)? {
            if !labor.active {
                return refuse(Reason::LaborInactive {
                    database: name.clone(),
                });
            }
            let from = self.earlier_account(draft, database, &labor)?;
            let labor = Box::new(labor);
            return Ok(Some(Match::Existing { labor, from }));
        }

        if !may_create {
            let line = format!("The access rule does not create labors, so {name} is left out.");
            self.note("NO_LABOR_HERE", line);
            return Ok(None);
        }
        if let Some(cause) = fit::against_creating(draft, &database.key)? {
            self.note("NO_LABOR_HERE", format!("{cause} {name} is left out."));
            return Ok(None);
        }
        self.must_fit(draft, database)?;
        let line = format!("A new Labor is created in {name}.");
        self.note("LABOR_CREATED", line);
        let look_alikes = self.look_alikes(draft, database)?;
        Ok(Some(Match::New { look_alikes }))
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
        let email = self.trusted_address();
        let id = match self.identity.labor_id.clone() {
            Some(id) => id,
            None => labor_ids::free_id(draft, &[&database.key], email.as_deref(), &name)?,
        };
        let key = LaborKey::placeholder(database.key.clone(), 1);
        let labor = labors::unsaved(draft, key, id, name, email)?;
        match fit::values(draft, None, &labor) {
            Err(Halt::Problem(cause)) => self.refused_by(database, &cause),
            other => Ok(other?),
        }
    }

    /// The Labor with the identity's Labor ID, or else the one with its email.
    fn candidate(&mut self, draft: &Draft, database: &Database) -> SignInResult<Option<Labor>> {
        let Some(id) = self.identity.labor_id.clone() else {
            return self.by_email(draft, database);
        };
        let name = &database.name;
        let mut found = labors::with_id(draft, &database.key, &id)?;

        if found.len() > 1 {
            self.consider_all(draft, &found)?;
            let repeated = Reason::LaborIdRepeated {
                count: found.len(),
                database: name.clone(),
                id,
            };
            let why = repeated.clause(Pronouns::They);
            let line = format!("{why}, so it matches none of them.");
            self.note("LABOR_ID_REPEATED", line);
            if self.email.is_some()
                && let Some(labor) = self.by_email(draft, database)?
                && found.contains(&labor)
            {
                return Ok(Some(labor));
            }
            return refuse(repeated);
        }

        match found.pop() {
            Some(labor) => self.by_labor_id(draft, database, labor),
            None => {
                let line = format!("No Labor in {name} has the ID {id}.");
                self.note("NO_LABOR_WITH_ID", line);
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
        let line = format!("The identity names {}.", draft.name_labor(&labor));
        self.note("LABOR_MATCHED_BY_ID", line);

        if let Some(email) = self.email.clone()
            && labor.email_key().is_some_and(|own| own != email.key)
        {
            let others = draft.labors_by_email(&database.key, &email.key)?;
            self.consider_all(draft, &others)?;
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
        self.consider_all(draft, &found)?;
        let active: Vec<&Labor> = found.iter().filter(|labor| labor.active).collect();
        match active[..] {
            [] if found.is_empty() => {
                let line = format!("No Labor in {name} has the email {address}.");
                self.note("NO_LABOR_WITH_EMAIL", line);
                Ok(None)
            }
            [] => refuse(Reason::LaborWithEmailInactive {
                database: name.clone(),
                email: email.address,
            }),
            [labor] => {
                let line = format!("{} has the email {address}.", draft.name_labor(labor));
                self.note("LABOR_MATCHED_BY_EMAIL", line);
                Ok(Some(labor.clone()))
            }
            _ => refuse(Reason::LaborsShareEmail {
                count: active.len(),
                database: name.clone(),
                email: email.address,
            }),
        }
    }

    /// Labors that have this email, or whose User has it.
    fn look_alikes(&mut self, draft: &Draft, database: &Database) -> Ruling<Vec<Labor>> {
        let Some(email) = self.email.clone() else {
            return Ok(Vec::new());
        };
        let mut found = draft.labors_by_email(&database.key, &email.key)?;
        for user in draft.users_by_email(&email.key)? {
            if let Some(labor) = draft.labor_of(user.member_id, &database.key)?
                && !found.contains(&labor)
            {
                found.push(labor);
            }
        }
        self.consider_all(draft, &found)?;
        Ok(found)
    }

    /// Counts the Labor and its User among the decision's parties.
    fn consider(&mut self, draft: &Draft, labor: &Labor) -> Ruling {
        self.parties.push(Party::Labor(labor.key()));
        if let Some(user) = draft.linked_user(labor)? {
            self.parties.push(Party::User(user.member_id));
        }
        Ok(())
    }

    fn consider_all(&mut self, draft: &Draft, labors: &[Labor]) -> Ruling {
        for labor in labors {
            self.consider(draft, labor)?;
        }
        Ok(())
    }
}
