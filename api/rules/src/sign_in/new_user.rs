//! Step 2 for a new identity: a new User, with a Labor in each database that the access rules give.

use super::{
    DATABASE_SKIPPED, Outcome, Pronouns, Reason, SignIn, SignInResult, Stop, by_labor_id::Proof,
    granted, labor_match::Match, refuse,
};
use crate::{
    Database, DatabaseKey, Draft, Halt, Kind, Labor, MemberId, Purpose, Ruling, User,
    people::{
        adoption, labor_ids, labors, linking,
        look_alikes::LookAlike,
        marks::{self, Foreign},
    },
};

/// The Labor that someone is to get in one database.
pub(super) enum Placement {
    /// With the User that it moves away from.
    Existing(Box<Labor>, Option<User>),
    /// With the labors there that it may be a duplicate of.
    New(DatabaseKey, Vec<LookAlike>),
}

impl SignIn {
    pub(super) fn create_user(&mut self, draft: &mut Draft) -> SignInResult<Outcome> {
        let matches = self.match_everywhere(draft)?;
        if let Some(member) = self.waiting {
            if draft.has_ended(&draft.user(member)?) {
                return refuse(Reason::AccessEnded);
            }
            return Ok(self.join(draft, member, matches)?);
        }

        let matched = || {
            matches.iter().filter_map(|placement| match placement {
                Placement::Existing(labor, _) => Some(&**labor),
                Placement::New(..) => None,
            })
        };
        let name = match (&self.identity.name, matched().next()) {
            (Some(name), _) => name.clone(),
            (None, Some(labor)) => labor.name.clone(),
            (None, None) => self.identity.name_or_next_best(&self.provider),
        };
        let email = self.trusted_address();
        let (user, adopted_from) = adoption::user_for(draft, matched(), name.clone(), email)?;
        if let Some(labor) = adopted_from {
            let keys = marks::in_words(labor);
            let line = format!("The User takes {keys} from {}.", draft.name_labor(labor));
            self.note("KEYS_ADOPTED", line);
        }

        self.add_login(draft, user.member_id);
        self.give_labors(draft, &user, matches)?;
        self.note("CREATED", format!("A new User is created for {name}."));
        let summary = format!("First sign-in of {name} with {}", self.provider.name);
        draft.summarize(Kind::SignIn, summary);
        Ok(Outcome::Created(user.member_id))
    }

    /// A new User would lose the GUID and Member ID that this one was made to keep.
    fn join(
        &mut self,
        draft: &mut Draft,
        member: MemberId,
        matches: Vec<Placement>,
    ) -> Ruling<Outcome> {
        let user = draft.user(member)?;
        let name = &user.name;
        self.add_login(draft, member);
        self.copy_details(draft, &user)?;
        self.give_labors(draft, &draft.user(member)?, matches)?;

        let line = format!(
            "That Labor's User, {name} (member {member}), has no login yet, and gains this one."
        );
        self.note("MIGRATED", line);
        let summary = format!("First sign-in of {name} with {}", self.provider.name);
        draft.summarize(Kind::SignIn, summary);
        Ok(Outcome::Migrated(member))
    }

    pub(super) fn give_labors(
        &mut self,
        draft: &mut Draft,
        user: &User,
        matches: Vec<Placement>,
    ) -> Ruling {
        let name = &user.name;
        let email = self.trusted_address();
        let creating: Vec<&DatabaseKey> = matches
            .iter()
            .filter_map(|placement| match placement {
                Placement::New(database, _) => Some(database),
                Placement::Existing(..) => None,
            })
            .collect();
        let id = match &self.labor_id {
            Some(given) => given.clone(),
            None => labor_ids::free_id(draft, &creating, email.as_deref(), name)?,
        };

        for placement in &matches {
            match placement {
                Placement::Existing(labor, earlier) => {
                    linking::give_with(draft, user, &labor.key(), Foreign::Keep)?;
                    if let Some(earlier) = earlier {
                        self.tell_where_to_go(draft, earlier)?;
                        keep_end_date(draft, earlier, user.member_id)?;
                    }
                }
                Placement::New(database, look_alikes) => {
                    let labor =
                        labors::add(draft, database, id.clone(), name.clone(), email.clone())?;
                    let granted = granted(draft, &self.provider, &self.identity)?;
                    if let Some(access) = granted.iter().find(|own| own.database.key == *database) {
                        access.equip(draft, &labor.key())?;
                    }
                    linking::give(draft, user, &labor.key())?;
                    self.flag_look_alikes(draft, &labor, look_alikes);
                }
            }
        }
        Ok(())
    }

    /// A refusal in production refuses everything. Elsewhere it costs only that database.
    pub(super) fn match_everywhere(&mut self, draft: &Draft) -> SignInResult<Vec<Placement>> {
        let mut found = Vec::new();
        let mut refusals = Vec::new();
        for access in self.granted_databases(draft)? {
            let database = access.database;
            match self.match_labor(draft, &database, access.may_create) {
                Ok(matched) => found.extend(matched.map(|matched| (database, matched))),
                Err(stop) => refusals.push(self.skip(&database, stop)?),
            }
        }

        // Only now is it known whether a waiting User brings labors along.
        let mut matches = Vec::new();
        for (database, matched) in found {
            match self.place(draft, &database, matched) {
                Ok(placement) => matches.extend(placement),
                Err(stop) => refusals.push(self.skip(&database, stop)?),
            }
        }
        for placement in &matches {
            if let Placement::Existing(_, Some(earlier)) = placement {
                self.must_leave_ways_in(draft, earlier, true)?;
            }
        }
        if matches.is_empty() && self.waiting.is_none() {
            return refuse(refusals.into_iter().next().unwrap_or(Reason::NoLaborYet));
        }
        Ok(matches)
    }

    /// None if the waiting User has a Labor in that database.
    fn place(
        &mut self,
        draft: &Draft,
        database: &Database,
        matched: Match,
    ) -> SignInResult<Option<Placement>> {
        if let Match::Existing {
            labor,
            proof: Proof::LaborIdInDoubt,
            ..
        } = &matched
        {
            self.flag_other_name(draft, labor);
        }
        if let Some(member) = self.waiting
            && draft.link(member, &database.key)?.is_some()
        {
            return Ok(None);
        }

        if let Match::Existing { labor, earlier, .. } = matched {
            return Ok(Some(Placement::Existing(labor, earlier)));
        }
        let look_alikes = self.look_alikes(draft, &database.key)?;
        let name = &database.name;
        if !look_alikes.is_empty() && draft.config.settings.holds_look_alikes() {
            return refuse(Reason::LooksLikeAnother {
                database: name.clone(),
            });
        }
        self.note(
            "LABOR_CREATED",
            format!("A new Labor is created in {name}."),
        );
        Ok(Some(Placement::New(database.key.clone(), look_alikes)))
    }

    /// Goes on without a database that is not for production, and returns why.
    fn skip(&mut self, database: &Database, stop: Stop) -> SignInResult<Reason> {
        let reason = match stop {
            Stop::Refused(reason) => reason,
            Stop::Halt(Halt::Unavailable(_)) => Reason::DatabaseUnwritable {
                database: database.name.clone(),
            },
            Stop::Halt(halt) => return Err(halt.into()),
        };
        if database.purpose == Purpose::Production {
            return refuse(reason);
        }
        let why = reason.clause(Pronouns::You);
        let message = format!("{} is skipped: {why}.", database.name);
        self.raise(DATABASE_SKIPPED, message, &database.key);
        Ok(reason)
    }

    /// An earlier account that has lost its last Labor remembers where to sign in now.
    fn tell_where_to_go(&self, draft: &mut Draft, earlier: &User) -> Ruling {
        let now = draft.user(earlier.member_id)?;
        if !now.active {
            draft.put_user(User {
                moved_to: Some(self.provider.key.clone()),
                ..now
            });
        }
        Ok(())
    }
}

/// Signing in at another provider is no way around an end date.
fn keep_end_date(draft: &mut Draft, earlier: &User, member: MemberId) -> Ruling {
    let user = draft.user(member)?;
    draft.put_user(User {
        ends_at: user.ends_at.into_iter().chain(earlier.ends_at).min(),
        ..user
    });
    Ok(())
}
