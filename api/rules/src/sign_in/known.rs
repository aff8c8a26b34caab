//! Someone who already has a User.

use super::{Decision, Outcome, Reason, Refusal, SignIn, SignInResult, Stop, refuse};
use crate::{
    Draft, Halt, Kind, Link, MemberId, Notice, Party, Ruling, User, if_reachable,
    planning::invariants,
};

impl SignIn {
    pub(super) fn returning(
        &mut self,
        draft: &mut Draft,
        member: MemberId,
    ) -> SignInResult<Outcome> {
        let user = draft.user(member)?;
        let line = format!("This login belongs to {} (member {member}).", user.name);
        self.note("KNOWN_IDENTITY", line);
        admit(draft, &user, &mut self.trace, &mut self.parties)?;
        self.copy_details(draft, &user)?;
        let summary = format!("Update {} from {}", user.name, self.provider.name);
        draft.summarize(Kind::SignIn, summary);
        Ok(Outcome::Returning(member))
    }

    /// To the User, never to a Labor: that record belongs to the maintenance system.
    pub(super) fn copy_details(&mut self, draft: &mut Draft, old: &User) -> Ruling {
        let mut user = old.clone();
        user.name = self.identity.name.clone().unwrap_or(user.name);
        if let Some(email) = self.email.clone()
            && (!self.is_shared || old.email.is_none())
            && Some(&email.key) != old.email_key().as_ref()
        {
            let renamed = User {
                email: Some(email.address),
                ..user.clone()
            };
            match invariants::password_stays_findable(draft, &renamed) {
                Ok(()) => user = renamed,
                Err(Halt::Problem(problem)) => {
                    self.note("EMAIL_KEPT", format!("The email is kept: {problem}"));
                }
                Err(halt) => return Err(halt),
            }
        }
        if user != *old {
            let line = "The name or email has changed, and is copied to the User.";
            self.note("DETAILS_COPIED", line);
            draft.put_user(user);
        }
        Ok(())
    }
}

/// A User gets in if they are active, and have a role or an active Labor.
pub(super) fn admit(
    draft: &Draft,
    user: &User,
    trace: &mut Vec<Notice>,
    parties: &mut Vec<Party>,
) -> SignInResult<()> {
    let links = draft.links_of(user.member_id)?;
    let mut has_active_labor = false;
    let mut down = Vec::new();
    for link in &links {
        let database = draft.config.database_name(&link.database);
        let notice = match if_reachable(draft.linked_labor(link))? {
            None => {
                let line = format!("{database} cannot be reached, and is left out.");
                down.push(database);
                Notice::new("DATABASE_LEFT_OUT", line)
            }
            Some(None) => match link.labor_id() {
                None => {
                    let line = format!("Their sign-up for {database} awaits approval.");
                    Notice::new("SIGNED_UP", line)
                }
                Some(id) => {
                    let line = format!("The link to Labor {id} in {database} is broken.");
                    Notice::new("LINK_BROKEN", line)
                }
            },
            Some(Some(labor)) => {
                parties.push(Party::Labor(labor.key()));
                has_active_labor |= labor.active;
                let state = if labor.active { "active" } else { "inactive" };
                let line = format!("Their {} is {state}.", draft.name_labor(&labor));
                Notice::new("LABOR_CHECKED", line)
            }
        };
        trace.push(notice);
    }

    if !user.active {
        return refuse(match &user.moved_to {
            Some(provider) => Reason::AccountMoved {
                provider: draft.config.provider_name(provider),
            },
            None => Reason::AccountDisabled,
        });
    }
    if let Some(role) = user.role {
        let line = format!("They have the role {}, which needs no Labor.", role.name());
        trace.push(Notice::new("STAFF", line));
        return Ok(());
    }
    if has_active_labor {
        Ok(())
    } else if !down.is_empty() {
        refuse(Reason::TheirDatabasesDown { databases: down })
    } else if links.iter().any(Link::is_awaiting) {
        refuse(Reason::AwaitingApproval)
    } else {
        refuse(Reason::NoActiveLabor)
    }
}

/// For someone who gave the right password. It changes nothing.
pub fn decide_for_password(draft: &Draft, member: MemberId) -> Ruling<Decision> {
    let user = draft.user(member)?;
    let line = format!("This is the password of {} (member {member}).", user.name);
    let mut trace = vec![Notice::new("KNOWN_PASSWORD", line)];
    let mut parties = vec![Party::User(member)];
    // Staff must get in while an entity database hangs: they are the ones who mend it.
    let admitted = if user.active && user.role.is_some() {
        Ok(())
    } else {
        admit(draft, &user, &mut trace, &mut parties)
    };
    let outcome = match admitted {
        Ok(()) => Outcome::Returning(member),
        Err(Stop::Halt(halt)) => return Err(halt),
        Err(Stop::Refused(reason)) => {
            trace.push(reason.last_line());
            Outcome::Refused(Refusal::of_known_user(reason, &draft.config.settings))
        }
    };
    Ok(Decision::new(draft, outcome, trace, parties))
}
