//! Step 1 for a new identity: is this an existing User, arriving from a new provider?

use super::{
    Outcome, Reason, SignIn, SignInResult, by_labor_id::Proof, granted, known::admit, refuse,
    sign_ups::is_only_a_sign_up, ways_in,
};
use crate::{
    Database, Draft, Edit, Kind, Labor, Party, Purpose, Ruling, User, erasure, if_reachable,
    likeness::Agreement, people::labors,
};

impl SignIn {
    /// Adds the login to the User who has its email, or else its Labor ID. None if no User has, or
    /// none is looked for.
    pub(super) fn migrate(&mut self, draft: &mut Draft) -> SignInResult<Option<Outcome>> {
        if !self.switches.match_email_in_registration {
            let line =
                "Match Email in Registration Database is off, so no existing User is looked for.";
            self.note("REGISTRATION_MATCH_OFF", line);
            return Ok(None);
        }

        let with_id = self.labor_with_their_id(draft)?;
        let by_email = if self.email.is_none() && with_id.is_some() {
            None
        } else {
            self.user_by_email(draft)?
        };
        let (user, email_or_id) = match (by_email, with_id) {
            (Some((user, email)), with_id) => {
                if let Some((database, labor)) = with_id {
                    self.must_be_no_other(draft, &database, &labor, &user, &email)?;
                }
                (user, email)
            }
            (None, Some((database, labor))) => {
                match self.user_by_labor(draft, &database, &labor)? {
                    Some(user) => (user, format!("the Labor ID {}", labor.labor_id)),
                    None => return Ok(None),
                }
            }
            (None, None) => return Ok(None),
        };

        let member = user.member_id;
        if user.role.is_some() {
            return refuse(Reason::StaffAccount { email_or_id });
        }
        if self.has_login_here(draft, member)? {
            let provider = self.provider.name.clone();
            return refuse(Reason::SecondLoginAtProvider {
                provider,
                email_or_id,
            });
        }
        self.must_leave_ways_in(draft, &user, false)?;

        if is_only_a_sign_up(draft, member)? {
            self.convert_sign_up(draft, &user)?;
        } else {
            admit(draft, &user, &mut self.trace, &mut self.parties)?;
        }

        self.add_login(draft, member);
        draft.push(Edit::WipePassword(member));
        self.copy_details(draft, &user)?;
        let line = "The login is added to that User, who keeps their Member ID and labors.";
        self.note("MIGRATED", line);
        let summary = format!("Move {} over to {}", user.name, self.provider.name);
        draft.summarize(Kind::SignIn, summary);
        Ok(Some(Outcome::Migrated(member)))
    }

    /// The one active User who has their email, and that email.
    fn user_by_email(&mut self, draft: &Draft) -> SignInResult<Option<(User, String)>> {
        let Some(trusted) = self.email_to_match()? else {
            return Ok(None);
        };
        let email = trusted.address;
        let mut sign_ups = Vec::new();
        let mut others = Vec::new();
        for user in draft.users_by_email(&trusted.key)? {
            self.parties.push(Party::User(user.member_id));
            if is_only_a_sign_up(draft, user.member_id)? {
                sign_ups.push(user);
            } else {
                others.push(user);
            }
        }

        if others.is_empty()
            && let Some(member) = erasure::former_owner_of_email(draft, &trusted.key)?
        {
            let line = format!("The email was that of member {member}, who was erased.");
            self.note("EMAIL_WAS_ERASED", line);
            return refuse(Reason::Erased);
        }

        // A sign-up's email is only what someone typed, so it counts only if there is no other.
        let found = if others.is_empty() { sign_ups } else { others };
        if found.is_empty() {
            let line = format!("No User has the email {email}.");
            self.note("NO_USER_WITH_EMAIL", line);
            return Ok(None);
        }

        let active: Vec<&User> = found.iter().filter(|user| user.active).collect();
        let user = match active[..] {
            [] => return refuse(Reason::UserWithEmailDisabled { email }),
            [user] => user,
            _ => {
                let count = active.len();
                return refuse(Reason::UsersShareEmail { count, email });
            }
        };
        let line = format!(
            "One active User has the email {email}: {} (member {}).",
            user.name, user.member_id
        );
        self.note("USER_MATCHED", line);
        Ok(Some((user.clone(), email)))
    }

    /// In the production databases that they are given: anyone may have typed an ID into a test
    /// database.
    fn labor_with_their_id(&self, draft: &Draft) -> Ruling<Option<(Database, Labor)>> {
        let Some(id) = &self.labor_id else {
            return Ok(None);
        };
        let mut unlinked = None;
        for access in granted(draft, &self.provider, &self.identity)? {
            let database = access.database;
            if database.purpose == Purpose::Production
                && let Some(found) = if_reachable(labors::with_id(draft, &database.key, id))?
                && let [labor] = &found[..]
            {
                if draft.linked_user(labor)?.is_some() {
                    return Ok(Some((database, labor.clone())));
                }
                unlinked.get_or_insert((database, labor.clone()));
            }
        }
        Ok(unlinked)
    }

    fn user_by_labor(
        &mut self,
        draft: &Draft,
        database: &Database,
        labor: &Labor,
    ) -> SignInResult<Option<User>> {
        let Some(user) = draft.linked_user(labor)? else {
            return Ok(None);
        };
        let is_in_doubt = self.prove(draft, database, labor)? == Proof::LaborIdInDoubt;
        let is_in_use = !ways_in::is_waiting(draft, &user)?;
        let is_by_id_alone = self.agreement_with(draft, labor)? == Agreement::Unknown;
        let holds = draft.config.settings.holds_look_alikes();
        // A doubt must not open an account that someone is using, nor an ID alone in silence.
        if is_in_use && (is_in_doubt || (is_by_id_alone && holds)) {
            return refuse(Reason::LaborIdNamesAnother {
                database: database.name.clone(),
                id: labor.labor_id.clone(),
            });
        }
        if is_in_doubt || (is_in_use && is_by_id_alone) {
            self.flag_other_name(draft, labor);
        }
        let line = format!("It belongs to {} (member {}).", user.name, user.member_id);
        self.note("USER_MATCHED_BY_LABOR_ID", line);
        Ok(Some(user))
    }

    /// Refuses if their ID and their name both lead to another User than their email does.
    fn must_be_no_other(
        &mut self,
        draft: &Draft,
        database: &Database,
        labor: &Labor,
        user: &User,
        email: &str,
    ) -> SignInResult<()> {
        let is_anothers = draft.linked_user(labor)?.is_some_and(|holder| {
            holder.member_id != user.member_id && !self.is_their_email(holder.email_key())
        });
        if !is_anothers || self.agreement_with(draft, labor)? != Agreement::Whole {
            return Ok(());
        }
        self.consider(draft, labor)?;
        refuse(Reason::LaborIdAndEmailDiffer {
            database: database.name.clone(),
            id: labor.labor_id.clone(),
            email: email.to_owned(),
        })
    }

    /// Replaces the links that await approval with those that someone new would get.
    fn convert_sign_up(&mut self, draft: &mut Draft, user: &User) -> SignInResult<()> {
        let matches = self.match_everywhere(draft)?;
        if self.waiting.is_some() {
            let line = "Their Labor's User is waiting to sign in, and the sign-up is another User.";
            self.note("LABOR_STAYS", line);
            return refuse(Reason::AwaitingApproval);
        }
        let line = "That User is a sign-up, and gets their labors as someone new does.";
        self.note("SIGN_UP_CONVERTED", line);
        for link in draft.links_of(user.member_id)? {
            draft.remove_link(&link);
        }

        let mut user = user.clone();
        user.name = self.identity.name.clone().unwrap_or(user.name);
        self.give_labors(draft, &user, matches)?;
        Ok(())
    }
}
