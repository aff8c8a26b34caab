//! Someone who already has a User.

use super::{
    Besides, Decision, Outcome, Reason, Refusal, SignIn, SignInResult, Stop, details,
    movers::Moves, refuse,
};
use crate::{Draft, Kind, Link, MemberId, Notice, Party, Ruling, User, if_reachable};

impl SignIn {
    pub(super) fn returning(
        &mut self,
        draft: &mut Draft,
        member: MemberId,
    ) -> SignInResult<Outcome> {
        let user = draft.user(member)?;
        let line = format!("This login belongs to {} (member {member}).", user.name);
        self.note("KNOWN_IDENTITY", line);
        let summary = format!("Update {} from {}", user.name, self.provider.name);
        draft.summarize(Kind::SignIn, summary);

        let moves = Moves::of(
            draft,
            &self.provider,
            &self.identity,
            &user,
            Besides::default(),
        )?;
        let moved = moves.apply(draft, &self.provider, &self.identity, &user)?;
        self.trace.extend(moved.trace);
        self.doubts = moved.doubts;
        admit(draft, &user, &mut self.trace, &mut self.parties)?;

        let updated = self.updated(draft, &user)?;
        if updated != user && details::copy(draft, &self.provider, &user, updated)? {
            self.note_copy(self.provider.following.copy_to_labor);
        }
        Ok(Outcome::Returning(member))
    }

    /// For a User who gains this login. Their labors have not been this provider's to follow.
    pub(super) fn copy_details(&mut self, draft: &mut Draft, old: &User) -> Ruling {
        let user = self.updated(draft, old)?;
        if user != *old {
            self.note_copy(false);
            draft.put_user(user);
        }
        Ok(())
    }

    fn updated(&mut self, draft: &Draft, old: &User) -> Ruling<User> {
        let (user, against_email) = details::updated(draft, &self.provider, &self.identity, old)?;
        if let Some(problem) = against_email {
            self.note("EMAIL_KEPT", format!("The email is kept: {problem}"));
        }
        Ok(user)
    }

    fn note_copy(&mut self, to_labors: bool) {
        let whom = if to_labors {
            "the User and their labors"
        } else {
            "the User"
        };
        let line = format!("The name or email has changed, and is copied to {whom}.");
        self.note("DETAILS_COPIED", line);
    }
}

/// A User gets in if they are active and within their time, and have a role or an active Labor
/// that is not suspended.
pub(super) fn admit(
    draft: &Draft,
    user: &User,
    trace: &mut Vec<Notice>,
    parties: &mut Vec<Party>,
) -> SignInResult<()> {
    let links = draft.links_of(user.member_id)?;
    let mut has_active_labor = false;
    let mut down = Vec::new();
    let mut suspended = Vec::new();
    for link in &links {
        let database = draft.config.database_name(&link.database);
        if link.is_suspended {
            let line = format!("Their access to {database} is suspended.");
            trace.push(Notice::new("LINK_SUSPENDED", line));
            parties.extend(link.labor_key().map(Party::Labor));
            suspended.push(database);
            continue;
        }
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
    if draft.has_ended(user) {
        return refuse(Reason::AccessEnded);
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
    } else if !suspended.is_empty() {
        refuse(Reason::Suspended {
            databases: suspended,
        })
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
    let admitted = if user.active && user.role.is_some() && !draft.has_ended(&user) {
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
