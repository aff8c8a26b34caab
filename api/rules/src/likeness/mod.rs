//! How alike two people are, and why. Likeness never links anyone: it asks a person.

mod clue;
mod name;
mod names;
mod nicknames;
mod profile;
mod roster;
#[cfg(test)]
mod tests;
mod word;

use std::collections::BTreeSet;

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

/// How far two names bear out that they are one person's, where something else already says so.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Agreement {
    /// Every part agrees, nicknames and spellings counted.
    Whole,

    /// One part agrees. The other is mistyped, an initial, a middle name, or another altogether.
    Part,
    /// They share no part.
    Unrelated,
    /// One of the two has no name.
    Unknown,
}

/// Stricter than [`likeness`], since a link may rest on it: Maria is one typo from Mario.
pub fn agreement(a: Option<&str>, b: Option<&str>) -> Agreement {
    if let Some(agreement) = a.zip(b).and_then(|(a, b)| as_characters(a, b)) {
        return agreement;
    }
    let name = |text: Option<&str>| {
        let person = Person {
            name: text.map(str::to_owned),
            ..Person::default()
        };
        Profile::of(&person).name
    };
    let (a, b) = (name(a), name(b));
    if a.is_blank() || b.is_blank() {
        return Agreement::Unknown;
    }
    if a.letters() == b.letters() && (&a.digits, a.generation) == (&b.digits, b.generation) {
        return Agreement::Whole;
    }

    let Some(clues) = names::compare(&a, &b) else {
        return match names::shared_part(&a, &b) {
            Some(_) => Agreement::Part,
            None => Agreement::Unrelated,
        };
    };
    let is_doubtful = |clue: &Clue| {
        matches!(
            clue,
            Clue::Mistyped(..) | Clue::Initial(..) | Clue::MiddleName
        )
    };
    if clues.iter().any(is_doubtful) {
        Agreement::Part
    } else {
        Agreement::Whole
    }
}

/// Many Chinese characters are spelled alike in Latin letters, so two names that are both written
/// in them are compared as they stand. None if they are not, or have the same characters.
fn as_characters(a: &str, b: &str) -> Option<Agreement> {
    let characters = |name: &str| {
        name.chars()
            .filter(|c| ('\u{3400}'..='\u{9fff}').contains(c))
            .collect::<BTreeSet<char>>()
    };
    let (a, b) = (characters(a), characters(b));
    if a.is_empty() || b.is_empty() || a == b {
        return None;
    }
    Some(if a.is_disjoint(&b) {
        Agreement::Unrelated
    } else {
        Agreement::Part
    })
}
