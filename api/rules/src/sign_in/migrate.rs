//! Step 1 for a new identity: is this an existing User, arriving from a new provider?

use super::{
    Outcome, Reason, SignIn, SignInResult, known::admit, refuse, sign_ups::is_only_a_sign_up,
};
use crate::{Draft, Edit, Kind, Party, User};

impl SignIn {
    pub(super) fn migrate(&mut self, draft: &mut Draft) -> SignInResult<Option<Outcome>> {
        if !self.switches.match_email_in_registration {
            self.note(
                "REGISTRATION_MATCH_OFF",
                "Match Email in Registration Database is off, so no existing User is looked for.",
            );
            return Ok(None);
        }
        let email = self.needed_email()?;
        let address = &email.address;
        let found = draft.users_by_email(&email.key)?;
        self.parties
            .extend(found.iter().map(|user| Party::User(user.member_id)));
        // A sign-up's email is only what someone typed, so it counts only if there is no other.
        let (mut others, mut sign_ups) = (Vec::new(), Vec::new());
        for user in found {
            if is_only_a_sign_up(draft, user.member_id)? {
                sign_ups.push(user)
            } else {
                others.push(user)
            }
        }
        let converting = others.is_empty();
        let found = if converting { sign_ups } else { others };
        let active: Vec<&User> = found.iter().filter(|user| user.active).collect();
        let user = match active[..] {
            [] if found.is_empty() => {
                self.note(
                    "NO_USER_WITH_EMAIL",
                    format!("No User has the email {address}."),
                );
                return Ok(None);
            }
            [] => {
                return refuse(Reason::UserWithEmailDisabled {
                    email: email.address,
                });
            }
            [user] => user,
            _ => {
                return refuse(Reason::UsersShareEmail {
                    count: active.len(),
                    email: email.address,
                });
            }
        };
        let member = user.member_id;
        self.note(
            "USER_MATCHED",
            format!(
                "One active User has the email {address}: {} (member {member}).",
                user.name
            ),
        );
        if user.role.is_some() {
            return refuse(Reason::StaffAccount {
                email: email.address,
            });
        }
        if self.has_login_here(draft, member)? {
            return refuse(Reason::SecondLoginAtProvider {
                provider: self.provider.name.clone(),
                email: email.address,
            });
        }
        if converting {
            let matches = self.match_everywhere(draft)?;
            self.note(
                "SIGN_UP_CONVERTED",
                "That User is a sign-up, and gets their labors as someone new does.",
            );
            draft
                .links_of(member)?
                .iter()
                .for_each(|empty| draft.remove_link(empty));
            let name = self
                .identity
                .name
                .clone()
                .unwrap_or_else(|| user.name.clone());
            self.give_labors(
                draft,
                &User {
                    name,
                    ..user.clone()
                },
                matches,
            )?;
        } else {
            admit(draft, user, &mut self.trace, &mut self.parties)?;
        }

        self.add_login(draft, member);
        draft.push(Edit::WipePassword(member));
        self.copy_details(draft, user)?;
        self.note(
            "MIGRATED",
            "The login is added to that User, who keeps their Member ID and labors.",
        );
        draft.summarize(
            Kind::SignIn,
            format!("Move {} over to {}", user.name, self.provider.name),
        );
        Ok(Some(Outcome::Migrated(member)))
    }
}
