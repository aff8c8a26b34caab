//! Step 1 for a new identity: is this an existing User, arriving from a new provider?

use super::{
    Outcome, Reason, SignIn, SignInResult, known::admit, refuse, sign_ups::is_only_a_sign_up,
};
use crate::{Draft, Edit, Kind, Party, User};

impl SignIn {
    /// Adds the login to the one active User who has its email. None if no User has it, or none is
    /// looked for.
    pub(super) fn migrate(&mut self, draft: &mut Draft) -> SignInResult<Option<Outcome>> {
        if !self.switches.match_email_in_registration {
            let line =
                "Match Email in Registration Database is off, so no existing User is looked for.";
            self.note("REGISTRATION_MATCH_OFF", line);
            return Ok(None);
        }
        let trusted = self.needed_email()?;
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
        // A sign-up's email is only what someone typed, so it counts only if there is no other.
        let is_sign_up = others.is_empty();
        let found = if is_sign_up { sign_ups } else { others };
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
        let member = user.member_id;
        let line = format!(
            "One active User has the email {email}: {} (member {member}).",
            user.name
        );
        self.note("USER_MATCHED", line);

        if user.role.is_some() {
            return refuse(Reason::StaffAccount { email });
        }
        if self.has_login_here(draft, member)? {
            let provider = self.provider.name.clone();
            return refuse(Reason::SecondLoginAtProvider { provider, email });
        }
        if is_sign_up {
            self.convert_sign_up(draft, user)?;
        } else {
            admit(draft, user, &mut self.trace, &mut self.parties)?;
        }

        self.add_login(draft, member);
        draft.push(Edit::WipePassword(member));
        self.copy_details(draft, user)?;
        let line = "The login is added to that User, who keeps their Member ID and labors.";
        self.note("MIGRATED", line);
        let summary = format!("Move {} over to {}", user.name, self.provider.name);
        draft.summarize(Kind::SignIn, summary);
        Ok(Some(Outcome::Migrated(member)))
    }

    /// Replaces the links that await approval with those that someone new would get.
    fn convert_sign_up(&mut self, draft: &mut Draft, user: &User) -> SignInResult<()> {
        let matches = self.match_everywhere(draft)?;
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
