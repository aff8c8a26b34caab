//! Taking a person out of the registration database for good.
//!
//! [`erase`] plans what is done to their own records. When that is written, a [`Dossier`] is read
//! from the history, and its [`Eraser`] goes over everything else that is stored.

mod dossier;
mod eraser;
mod logins;
mod phrases;
mod records;
mod redactor;
mod rows;

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

pub use dossier::Dossier;
pub use eraser::Eraser;
pub use logins::{ErasedLogins, emails_ended_by};
pub(crate) use logins::{former_owner, former_owner_of_email, heed_erased_logins};

use crate::{
    Draft, Edit, Kind, Labor, MemberId, Problem, Question, Ruling, User,
    people::linking,
    search_text,
    setup::recipients,
    sign_in::{passwords, second_factor},
};

/// What an erased person is called.
pub const NO_NAME: &str = "Erased User";
/// What stands in place of their email, a subject or a Labor ID.
pub(crate) const BLANK: &str = "(erased)";

pub(crate) const DESCRIPTION: &str = "Take them out of the history, cases, the sign-in log, SCIM's resources and the outbox, \
     and delete all uploaded files";

/// The step that takes a person out of everything but their own records.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Erasure {
    /// Their User, and any earlier ones.
    pub members: Vec<MemberId>,
    /// Their labors, which the history may never have seen. The erasure empties this too.
    pub labors: Vec<Labor>,
}

/// Refuses a User who is active. For one who is erased already, it takes out what has been stored since.
pub fn erase(draft: &mut Draft, member: MemberId) -> Ruling {
    let user = draft.user(member)?;
    if user.active {
        let message = format!("{} is active. Offboard or disable them first.", user.name);
        return Err(Problem::invalid(message).at("user").into());
    }
    draft.warn(
        "CANNOT_BE_UNDONE",
        "This cannot be undone. Backups made before it still hold them.",
    );
    if user.is_erased {
        draft.push(Edit::Erasure(Box::new(Erasure {
            members: vec![member],
            labors: Vec::new(),
        })));
        draft.summarize(Kind::EraseUser, format!("Erase member {member} again"));
        return Ok(());
    }

    let users = with_earlier_users(draft, &user)?;
    let mut labors = Vec::new();
    for user in &users {
        labors.extend(unlink(draft, user)?);
        take_away_ways_in(draft, user)?;
        draft.put_user(User {
            role: None,
            moved_to: None,
            departure: None,
            is_erased: true,
            ..nameless(user)
        });
    }
    warn_of_what_stays(draft, &user)?;

    let members = users.iter().map(|user| user.member_id).collect();
    draft.push(Edit::Erasure(Box::new(Erasure { members, labors })));
    draft.summarize(Kind::EraseUser, format!("Erase member {member}"));
    Ok(())
}

pub(crate) fn must_not_be_erased(user: &User) -> Ruling {
    if user.is_erased {
        let message = format!(
            "Member {} was erased, and cannot be changed.",
            user.member_id
        );
        return Err(Problem::invalid(message).into());
    }
    Ok(())
}

fn nameless(user: &User) -> User {
    User {
        name: NO_NAME.to_owned(),
        email: None,
        ..user.clone()
    }
}

/// A merge or a move between providers leaves an empty User behind, with the same person's name.
fn with_earlier_users(draft: &mut Draft, user: &User) -> Ruling<Vec<User>> {
    let mut seen = BTreeSet::from([user.member_id]);
    let mut users = Vec::new();
    let mut waiting = vec![user.clone()];
    while let Some(own) = waiting.pop() {
        for other in same_person(draft, &own)? {
            let is_empty =
                !other.active && !other.is_erased && draft.links_of(other.member_id)?.is_empty();
            if is_empty && seen.insert(other.member_id) {
                let message = format!(
                    "{} (member {}) is an earlier User of theirs, and is erased too.",
                    other.name, other.member_id
                );
                draft.warn("EARLIER_USER_ERASED", message);
                waiting.push(other);
            }
        }
        users.push(own);
    }
    Ok(users)
}

fn same_person(draft: &Draft, user: &User) -> Ruling<Vec<User>> {
    let mut others = with_their_email(draft, user)?;
    others.retain(|other| {
        other.moved_to.is_some() || search_text(&other.name) == search_text(&user.name)
    });

    draft.before.need(&Question::MergedWith(user.member_id))?;
    for member in draft
        .before
        .merged_with
        .get(&user.member_id)
        .into_iter()
        .flatten()
    {
        others.extend(draft.find_user(*member)?);
    }
    Ok(others)
}

fn with_their_email(draft: &Draft, user: &User) -> Ruling<Vec<User>> {
    match draft.config.settings.personal_of(&user.email) {
        Some(email) => draft.users_by_email(&email),
        None => Ok(Vec::new()),
    }
}

/// Returns the labors that they had.
fn unlink(draft: &mut Draft, user: &User) -> Ruling<Vec<Labor>> {
    let mut labors = Vec::new();
    for link in draft.links_of(user.member_id)? {
        if let Some(labor) = draft.linked_labor(&link)? {
            let name = draft.name_labor(&labor);
            let message = format!(
                "{name} stays, with its name and work: it belongs to the maintenance system."
            );
            draft.warn("LABOR_STAYS", message);
            if labor.active {
                let message = format!(
                    "{name} is still active, so a new login with its email or ID could get it. \
                     Offboard them first to prevent that."
                );
                draft.warn("LABOR_STAYS_ACTIVE", message);
            }
            if is_someone_elses(draft, user, &labor)? {
                let message = format!(
                    "{name} seems to be someone else's, so the history keeps its name. \
                     If it is theirs, first give the User that name."
                );
                draft.warn("LABOR_OF_ANOTHER", message);
            } else {
                labors.push(labor);
            }
        }
        linking::release(draft, &link)?;
    }
    Ok(labors)
}

/// Someone may leave while their link is still wrong.
fn is_someone_elses(draft: &Draft, user: &User, labor: &Labor) -> Ruling<bool> {
    let email = draft.config.settings.personal_of(&labor.email);
    if email.is_some() && email == user.email_key() {
        return Ok(false);
    }
    let owners = match email {
        Some(email) => draft.users_by_email(&email)?,
        None => Vec::new(),
    };
    Ok(rows::are_unrelated(&user.name, &labor.name) || owners.iter().any(|owner| owner.active))
}

fn take_away_ways_in(draft: &mut Draft, user: &User) -> Ruling {
    for login in draft.logins_of(user.member_id)? {
        let message =
            "A keyed digest of each login stays, and refuses it until support gives it to a User.";
        if !draft.warnings.iter().any(|given| given.message == message) {
            draft.warn("LOGIN_STAYS_REFUSED", message);
        }
        draft.remove_login(&login);
    }
    passwords::wipe(draft, user.member_id)?;
    second_factor::end(draft, user.member_id)?;

    let email = draft.config.settings.personal_of(&user.email);
    for recipient in recipients::all(draft)?.values() {
        let is_theirs =
            email.is_some() && email == draft.config.settings.personal(&recipient.address);
        let is_removed = |edit: &Edit| matches!(edit, Edit::Recipient(diff) if diff.before.as_deref() == Some(recipient));
        if is_theirs && !draft.edits().iter().any(is_removed) {
            recipients::remove(draft, recipient.id)?;
        }
    }
    Ok(())
}

/// `user` is as they were, and is nameless in the draft by now.
fn warn_of_what_stays(draft: &mut Draft, user: &User) -> Ruling {
    for other in with_their_email(draft, user)? {
        let message = format!(
            "{} (member {}) has the same email, and is not erased.",
            other.name, other.member_id
        );
        draft.warn("OTHER_USER_STAYS", message);
    }

    let contact = search_text(&draft.config.settings.support_contact);
    let is_in_contact = |text: &String| contact.contains(&search_text(text));
    if user.email.iter().chain([&user.name]).any(is_in_contact) {
        draft.warn(
            "CONTACT_STAYS",
            "The settings name them as who to contact. Change that first.",
        );
    }
    Ok(())
}
