//! Whether the names bear out a match that something else has made.

use super::{Person, clue::Clue, name::Name, names, profile::Profile, word::Accord};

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
    between(&parsed(a), &parsed(b))
}

fn between(a: &Name, b: &Name) -> Agreement {
    if a.is_blank() || b.is_blank() {
        return Agreement::Unknown;
    }
    if a.letters() == b.letters() && (&a.digits, a.generation) == (&b.digits, b.generation) {
        return Agreement::Whole;
    }

    let Some(clues) = names::compare(a, b) else {
        return match names::shared_part(a, b) {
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

/// For someone with no name, whose address may spell one, as `jane.doe@` does.
pub(crate) fn agreement_of_address(address: &str, name: &str) -> Agreement {
    let person = Person {
        email: Some(address.to_owned()),
        ..Person::default()
    };
    match Profile::of(&person).name_in_email {
        Some(spelled) if spelled.words.len() > 1 => between(&spelled, &parsed(Some(name))),
        _ => Agreement::Unknown,
    }
}

/// Also by an initial, a middle name or a typo, but not by one shared part alone.
pub(crate) fn may_be_one_name(a: &str, b: &str) -> bool {
    match agreement(Some(a), Some(b)) {
        Agreement::Whole => true,
        Agreement::Part => names::compare(&parsed(Some(a)), &parsed(Some(b))).is_some(),
        Agreement::Unrelated | Agreement::Unknown => false,
    }
}

/// As before and after a marriage.
pub(crate) fn have_one_given_name(a: &str, b: &str) -> bool {
    let (a, b) = (parsed(Some(a)), parsed(Some(b)));
    let given_names = a.words.first().zip(b.words.first());
    given_names
        .and_then(|(a, b)| a.as_given_name(b))
        .is_some_and(|accord| accord <= Accord::Nickname)
}

fn parsed(text: Option<&str>) -> Name {
    let person = Person {
        name: text.map(str::to_owned),
        ..Person::default()
    };
    Profile::of(&person).name
}

/// Many Chinese characters are spelled alike in Latin letters, so two names that are both written
/// in them are compared as they stand. None if they are not, or have the same characters.
fn as_characters(a: &str, b: &str) -> Option<Agreement> {
    let characters = |name: &str| {
        let is_chinese = |c: &char| ('\u{3400}'..='\u{9fff}').contains(c);
        let mut characters: Vec<char> = name.chars().filter(is_chinese).collect();
        characters.sort_unstable();
        characters
    };
    let (a, b) = (characters(a), characters(b));
    if a.is_empty() || b.is_empty() || a == b {
        return None;
    }
    Some(if a.iter().any(|c| b.contains(c)) {
        Agreement::Part
    } else {
        Agreement::Unrelated
    })
}
