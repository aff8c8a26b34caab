//! What happens when the Labor that matches a new identity has a User already.

use super::{Reason, SignIn, SignInResult, by_labor_id::Proof, refuse, ways_in};
use crate::{Database, Draft, Labor, Ruling, User, people::linking};

impl SignIn {
    /// The User that the Labor moves away from, if any. A User who is waiting for their first
    /// sign-in keeps it, and is joined. Refuses if any other has it.
    pub(super) fn earlier_account(
        &mut self,
        draft: &Draft,
        database: &Database,
        labor: &Labor,
        proof: Proof,
    ) -> SignInResult<Option<User>> {
        let Some(holder) = linking::claimant(draft, labor)? else {
            return Ok(None);
        };
        let id = &labor.labor_id;
        let whose = format!(
            "Labor {id} belongs to {} (member {})",
            holder.name, holder.member_id
        );
        let obstacle = self.obstacle_to_moving(draft, &holder, database)?;

        let is_known_by_id =
            proof != Proof::Email && draft.config.settings.personal_of(&holder.email).is_none();
        let is_the_one_joined = self.waiting == Some(holder.member_id);
        let may_be_joined =
            database.is_mapped() || obstacle.is_none() || is_known_by_id || is_the_one_joined;
        if may_be_joined && ways_in::is_waiting(draft, &holder)? {
            let line = if self.waiting.is_some() && !is_the_one_joined {
                format!(
                    "{whose}, who is waiting to sign in, as another User is in another database."
                )
            } else if (database.is_mapped() || obstacle.is_some())
                && let Some(other) = self.contradicting_labor(draft, database, &holder, labor)?
            {
                let other = draft.name_labor(&other);
                format!("Labor {id} belongs to the User of {other}, which is not this identity's.")
            } else {
                self.waiting = Some(holder.member_id);
                return Ok(None);
            };
            self.note("LABOR_STAYS", line);
            return linked_to_another(database);
        }

        if let Some(obstacle) = obstacle {
            let line = format!("{whose}, and cannot move: {obstacle}.");
            self.note("LABOR_STAYS", line);
            return linked_to_another(database);
        }
        let line = format!("{whose}, an earlier account with the same email. It moves.");
        self.note("LABOR_MOVES", line);
        Ok(Some(holder))
    }

    /// The first reason why a Labor may not move away from this User.
    fn obstacle_to_moving(
        &self,
        draft: &Draft,
        holder: &User,
        database: &Database,
    ) -> Ruling<Option<&'static str>> {
        let has_login_here = self.has_login_here(draft, holder.member_id)?;
        let link = draft.link(holder.member_id, &database.key)?;
        let obstacle = if !self.switches.move_linked_labor {
            "Move a Labor from an earlier account is off"
        } else if !holder.active {
            "that User is disabled"
        } else if draft.has_ended(holder) {
            "that User's access has ended"
        } else if link.is_some_and(|link| link.is_suspended) {
            "that User's access there is suspended"
        } else if holder.role.is_some() {
            "that User has a staff role"
        } else if !self.is_their_email(holder.email_key()) {
            "that User's email is not this identity's trusted email"
        } else if has_login_here {
            "that User has another login at this provider"
        } else {
            return Ok(None);
        };
        Ok(Some(obstacle))
    }

    /// Another Labor of the holder's that says they are someone else. Joining a User gives all
    /// their labors, and an email in a test database, where anyone may have typed theirs, proves
    /// nothing about production.
    fn contradicting_labor(
        &self,
        draft: &Draft,
        database: &Database,
        holder: &User,
        matched: &Labor,
    ) -> Ruling<Option<Labor>> {
        let their_id = self.labor_id.as_ref();
        for link in draft.links_of(holder.member_id)? {
            let purpose = draft.config.database(&link.database)?.purpose;
            if link.database == matched.database || purpose > database.purpose {
                continue;
            }
            let Some(other) = draft.linked_labor(&link)? else {
                continue;
            };
            let has_email = self.is_their_email(other.email_key());
            let has_id = their_id.is_some_and(|id| id.matches(&other.labor_id));
            let says_nothing = purpose == database.purpose && other.email.is_none();
            if !(has_email || has_id || says_nothing) {
                return Ok(Some(other));
            }
        }
        Ok(None)
    }
}

fn linked_to_another<T>(database: &Database) -> SignInResult<T> {
    refuse(Reason::LaborAlreadyLinked {
        database: database.name.clone(),
    })
}
