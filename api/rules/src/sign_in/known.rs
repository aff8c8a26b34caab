//! Someone who already has a User.

use super::{Outcome, Reason, Refusal, SignIn, SignInResult, Stop, refuse};
use crate::{
    Draft, Halt, Kind, MemberId, Notice, Party, Ruling, User, if_reachable, planning::invariants,
};

impl SignIn {
    pub(super) fn returning(
        &mut self,
        draft: &mut Draft,
        member: MemberId,
    ) -> SignInResult<Outcome> {
        let user = draft.user(member)?;
        self.note(
            "KNOWN_IDENTITY",
            format!("This login belongs to {} (member {member}).", user.name),
        );
        admit(draft, &user, &mut self.trace, &mut self.parties)?;
        self.copy_details(draft, &user)?;
        draft.summarize(
            Kind::SignIn,
            format!("Update {} from {}", user.name, self.provider.name),
        );
        Ok(Outcome::Returning(member))
    }

    /// To the User, never to a Labor: that record belongs to the maintenance system.
    pub(super) fn copy_details(&mut self, draft: &mut Draft, old: &User) -> Ruling {
        let mut user = old.clone();
        user.name = self.identity.name.clone().unwrap_or(user.name);
        if let Some(email) = self
            .email
            .clone()
            .filter(|email| Some(&email.key) != old.email_key().as_ref())
        {
            let renamed = User {
                email: Some(email.address),
                ..user.clone()
            };
            match invariants::password_stays_findable(draft, &renamed) {
                Ok(()) => user = renamed,
                Err(Halt::Problem(problem)) => {
                    self.note("EMAIL_KEPT", format!("The email is kept: {problem}"))
                }
                Err(halt) => return Err(halt),
            }
        }
        if user != *old {
            self.note(
                "DETAILS_COPIED",
                "The name or email has changed, and is copied to the User.",
            );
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
    let (mut active, mut down) = (false, Vec::new());
    for link in &links {
        let database = draft.config.database_name(&link.database);
        let (code, message) = match if_reachable(draft.linked_labor(link))? {
            None => {
                down.push(database.clone());
                (
                    "DATABASE_LEFT_OUT",
                    format!("{database} cannot be reached, and is left out."),
                )
            }
            Some(None) => match link.labor_id() {
                None => (
                    "SIGNED_UP",
                    format!("Their sign-up for {database} awaits approval."),
                ),
                Some(id) => (
                    "LINK_BROKEN",
                    format!("The link to Labor {id} in {database} is broken."),
                ),
            },
            Some(Some(labor)) => {
                parties.push(Party::Labor(labor.key()));
                active |= labor.active;
                let state = if labor.active { "active" } else { "inactive" };
                (
                    "LABOR_CHECKED",
                    format!("Their {} is {state}.", draft.name_labor(&labor)),
                )
            }
        };
        trace.push(Notice::new(code, message));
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
        trace.push(Notice::new(
            "STAFF",
            format!("They have the role {}, which needs no Labor.", role.name()),
        ));
    } else if !active && down.is_empty() && links.iter().any(crate::Link::is_awaiting) {
        return refuse(Reason::AwaitingApproval);
    } else if !active && down.is_empty() {
        return refuse(Reason::NoActiveLabor);
    } else if !active {
        return refuse(Reason::TheirDatabasesDown { databases: down });
    }
    Ok(())
}

/// Whether someone who gave the right password gets in.
pub fn admit_password_user(draft: &mut Draft, member: MemberId) -> Ruling<Result<(), Refusal>> {
    let user = draft.user(member)?;
    // Staff must get in while an entity database hangs: they are the ones who mend it.
    if user.active && user.role.is_some() {
        return Ok(Ok(()));
    }
    match admit(draft, &user, &mut Vec::new(), &mut Vec::new()) {
        Ok(()) => Ok(Ok(())),
        Err(Stop::Halt(halt)) => Err(halt),
        Err(Stop::Refused(reason)) => {
            Ok(Err(Refusal::of_known_user(reason, &draft.config.settings)))
        }
    }
}
