//! Which Labor a new User gets in one database.

use super::{Reason, SignIn, SignInResult, by_labor_id::Proof, refuse};
use crate::{
    Database, Draft, Halt, Labor, LaborKey, Party, Problem, Ruling, User,
    people::{fit, labor_ids, labors},
};

pub(super) enum Match {
    Existing {
        labor: Box<Labor>,
        proof: Proof,

        /// The User that it moves away from.
        earlier: Option<User>,
    },
    New,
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

        if let Some((labor, proof)) = self.candidate(draft, database)? {
            if !labor.active {
                return refuse(Reason::LaborInactive {
                    database: name.clone(),
                });
            }
            let earlier = self.earlier_account(draft, database, &labor, proof)?;
            let labor = Box::new(labor);
            return Ok(Some(Match::Existing {
                labor,
                proof,
                earlier,
            }));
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

        Ok(Some(Match::New))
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
        let id = match self.labor_id.clone() {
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

    /// Counts the Labor and its User among the decision's parties.
    pub(super) fn consider(&mut self, draft: &Draft, labor: &Labor) -> Ruling {
        self.parties.push(Party::Labor(labor.key()));
        if let Some(user) = draft.linked_user(labor)? {
            self.parties.push(Party::User(user.member_id));
        }
        Ok(())
    }

    pub(super) fn consider_all(&mut self, draft: &Draft, labors: &[Labor]) -> Ruling {
        for labor in labors {
            self.consider(draft, labor)?;
        }
        Ok(())
    }
}
