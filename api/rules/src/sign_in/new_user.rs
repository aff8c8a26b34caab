//! Step 2 for a new identity: a new User, with a Labor in each database that the access rules give.

use super::{
    DATABASE_SKIPPED, Outcome, POSSIBLE_DUPLICATE, Pronouns, Reason, SignIn, SignInResult, Stop,
    labor_match::Match, refuse,
};
use crate::{
    DatabaseKey, Draft, Halt, Kind, Labor, Notice, Party, Purpose, Ruling, User,
    people::{
        adoption, labor_ids, labors, linking,
        marks::{self, Foreign},
    },
    words::list,
};

impl SignIn {
    pub(super) fn create_user(&mut self, draft: &mut Draft) -> SignInResult<Outcome> {
        let matches = self.match_everywhere(draft)?;
        if let Some(user) = brought_over(draft, &matches)? {
            return Ok(self.join(draft, &user, matches)?);
        }

        let matched = || matches.iter().filter_map(|(_, found)| found.labor());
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

    /// A new User would lose the GUID and Member ID that this one was brought over to keep.
    fn join(
        &mut self,
        draft: &mut Draft,
        user: &User,
        matches: Vec<(DatabaseKey, Match)>,
    ) -> Ruling<Outcome> {
        let member = user.member_id;
        let name = &user.name;
        self.add_login(draft, member);
        self.copy_details(draft, user)?;

        let mut lacking = Vec::new();
        for (database, found) in matches {
            if draft.link(member, &database)?.is_none() {
                lacking.push((database, found));
            }
        }
        self.give_labors(draft, &draft.user(member)?, lacking)?;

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
        matches: Vec<(DatabaseKey, Match)>,
    ) -> Ruling {
        let name = &user.name;
        let email = self.trusted_address();
        let creating: Vec<&DatabaseKey> = matches
            .iter()
            .filter(|(_, found)| found.labor().is_none())
            .map(|(key, _)| key)
            .collect();
        let labor_id = match &self.identity.labor_id {
            Some(given) => given.clone(),
            None => labor_ids::free_id(draft, &creating, email.as_deref(), name)?,
        };

        for (database, found) in matches {
            match found {
                Match::Existing { labor, from } => {
                    linking::give_with(draft, user, &labor.key(), Foreign::Keep)?;
                    if let Some(earlier) = &from {
                        self.tell_where_to_go(draft, earlier)?;
                    }
                }
                Match::New { look_alikes } => {
                    let id = labor_id.clone();
                    let labor = labors::add(draft, &database, id, name.clone(), email.clone())?;
                    linking::give(draft, user, &labor.key())?;
                    self.flag_look_alikes(draft, &labor, &look_alikes);
                }
            }
        }
        for (concern, _) in &self.concerns {
            draft.warn(&concern.code, concern.message.clone());
        }
        Ok(())
    }

    /// A refusal in production refuses everything. Elsewhere it costs only that database.
    pub(super) fn match_everywhere(
        &mut self,
        draft: &Draft,
    ) -> SignInResult<Vec<(DatabaseKey, Match)>> {
        let mut matches = Vec::new();
        let mut first_refusal = None;
        for access in self.granted_databases(draft)? {
            let database = access.database;
            let reason = match self.match_labor(draft, &database, access.may_create) {
                Ok(found) => {
                    matches.extend(found.map(|found| (database.key, found)));
                    continue;
                }
                Err(Stop::Refused(reason)) => reason,
                Err(Stop::Halt(Halt::Unavailable(_))) => Reason::DatabaseUnwritable {
                    database: database.name.clone(),
                },
                Err(halt) => return Err(halt),
            };
            if database.purpose == Purpose::Production {
                return refuse(reason);
            }

            let why = reason.clause(Pronouns::You);
            let message = format!("{} is skipped: {why}.", database.name);
            let skipped = Notice::new(DATABASE_SKIPPED, message);
            self.trace.push(skipped.clone());
            self.concerns.push((skipped, database.key));
            first_refusal.get_or_insert(reason);
        }

        if matches.is_empty() {
            return refuse(first_refusal.unwrap_or(Reason::NoLaborYet));
        }
        Ok(matches)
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

    fn flag_look_alikes(&mut self, draft: &Draft, new: &Labor, look_alikes: &[Labor]) {
        if look_alikes.is_empty() {
            return;
        }
        self.parties
            .extend(look_alikes.iter().map(|labor| Party::Labor(labor.key())));
        let message = format!(
            "The new {} may be a duplicate of Labor {}: the email {} is on that Labor or its User.",
            draft.name_labor(new),
            list(look_alikes.iter().map(|labor| labor.labor_id.as_str())),
            new.email.as_deref().unwrap_or_default(),
        );
        let concern = Notice::new(POSSIBLE_DUPLICATE, message);
        self.trace.push(concern.clone());
        self.concerns.push((concern, new.database.clone()));
    }
}

/// The User of the first matching Labor whose User has never had a way to sign in.
fn brought_over(draft: &Draft, matches: &[(DatabaseKey, Match)]) -> Ruling<Option<User>> {
    for (_, found) in matches {
        if let Match::Existing {
            labor,
            from: Some(user),
        } = found
            && adoption::awaits_first_sign_in(draft, user, labor)?
        {
            return Ok(Some(user.clone()));
        }
    }
    Ok(None)
}
