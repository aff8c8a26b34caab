//! How alike two people are, and why. Likeness never links anyone: it asks a person.

mod agreement;
mod clue;
mod name;
mod names;
mod nicknames;
mod profile;
mod roster;
#[cfg(test)]
mod tests;
mod word;

pub use agreement::{Agreement, agreement};
pub(crate) use agreement::{agreement_of_address, have_one_given_name, may_be_one_name};
pub use profile::Person;
pub use roster::{MAX_LOOK_ALIKES, Roster};

use crate::Notice;
use clue::Clue;
use profile::Profile;

/// Why two people may be one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Likeness {
    clues: Vec<Clue>,
}

impl Likeness {
    /// The lower, the more alike. It is 0 for two who have the same name and nothing else.
    pub fn distance(&self) -> i32 {
        clue::distance(&self.clues)
    }

    /// A sentence for each thing that speaks for it.
    pub fn reasons(&self) -> Vec<Notice> {
        self.clues.iter().map(Clue::notice).collect()
    }

    /// Whether an email or a phone speaks for it, and not only the names.
    pub(crate) fn has_more_than_names(&self) -> bool {
        self.clues.iter().any(|clue| {
            matches!(
                clue,
                Clue::NameInEmail | Clue::SameEmail | Clue::SameMailbox | Clue::SamePhone
            )
        })
    }

    fn rests_on_one_part(&self) -> bool {
        self.clues
            .iter()
            .any(|clue| matches!(clue, Clue::OnePart(_)))
    }
}

/// None if they do not look alike. A shared first name or surname alone is not likeness.
pub fn likeness(a: &Person, b: &Person) -> Option<Likeness> {
    between(&Profile::of(a), &Profile::of(b))
}

fn between(a: &Profile, b: &Profile) -> Option<Likeness> {
    let shared = shared_details(a, b);
    let mut clues = names::compare(&a.name, &b.name)
        .or_else(|| by_email(a, b))
        .or_else(|| by_email(b, a))
        .or_else(|| by_one_part(a, b, &shared))?;
    clues.extend(shared);
    Some(Likeness { clues })
}

fn shared_details(a: &Profile, b: &Profile) -> Vec<Clue> {
    let mut clues = Vec::new();
    if a.email.is_some() && a.email == b.email {
        clues.push(Clue::SameEmail);
    } else if a.mailbox.is_some() && a.mailbox == b.mailbox {
        clues.push(Clue::SameMailbox);
    }
    if a.phone.is_some() && a.phone == b.phone {
        clues.push(Clue::SamePhone);
    }
    clues
}

fn by_email(own: &Profile, other: &Profile) -> Option<Vec<Clue>> {
    let mut clues = names::compare(own.name_in_email.as_deref()?, &other.name)?;
    clues.retain(|clue| *clue != Clue::SameName);
    clues.insert(0, Clue::NameInEmail);
    Some(clues)
}

/// Half a name needs something else that is theirs alone, as after a marriage.
fn by_one_part(a: &Profile, b: &Profile, shared: &[Clue]) -> Option<Vec<Clue>> {
    if shared.is_empty() {
        return None;
    }
    if a.name.is_blank() || b.name.is_blank() {
        return shared.contains(&Clue::SameEmail).then(Vec::new);
    }
    if a.name.digits != b.name.digits {
        return None;
    }

    let part = names::shared_part(&a.name, &b.name)?;
    let is_their_own = |clue: &Clue| match clue {
        // `j.smith` at two domains says no more than "Smith".
        Clue::SameMailbox => a
            .mailbox
            .as_ref()
            .is_some_and(|own| !own.contains(&*part.text)),
        // A family shares a surname and a phone.
        Clue::SamePhone => a.name.words[0].starts_like(&b.name.words[0]),
        _ => true,
    };
    let clues = vec![Clue::OnePart(part.shown())];
    shared.iter().any(is_their_own).then_some(clues)
}
