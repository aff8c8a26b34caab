//! What is compared of a person.

use super::name::Name;
use crate::{EmailKey, Labor, Settings, search_text};

/// Fewer are an extension, which many share.
const PHONE_DIGITS: usize = 7;

/// What is known of a person, as it was written.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Person {
    /// In any order and script.
    pub name: Option<String>,
    /// Their own, and not a shared mailbox.
    pub email: Option<String>,
    /// In any form.
    pub phone: Option<String>,
}

impl Person {
    /// The person whose Labor this is.
    pub fn of(labor: &Labor, settings: &Settings) -> Self {
        Self {
            phone: labor.phone.clone(),
            ..Self::new(Some(&labor.name), labor.email.as_deref(), settings)
        }
    }

    /// A shared mailbox says nothing of them, and is left out.
    pub fn new(name: Option<&str>, email: Option<&str>, settings: &Settings) -> Self {
        let is_own = |text: &&str| settings.personal(text).is_some();
        Self {
            name: name.filter(is_own).map(str::to_owned),
            email: email.filter(is_own).map(str::to_owned),
            phone: None,
        }
    }
}

/// A [`Person`], prepared for being compared with many.
#[derive(Debug)]
pub(super) struct Profile {
    pub name: Name,
    /// What their email calls them, if that adds to their name.
    pub name_in_email: Option<Box<Name>>,
    pub email: Option<EmailKey>,
    /// The letters and digits before the @.
    pub mailbox: Option<Box<str>>,
    /// The last digits, which no area or country code changes.
    pub phone: Option<u32>,
}

impl Profile {
    pub fn of(person: &Person) -> Self {
        let written = person.name.as_deref().unwrap_or_default();
        // With no name from its provider, a record is named by its email.
        let is_address = written.contains('@') && !written.contains(' ');
        let name = if is_address {
            Name::default()
        } else {
            Name::parse(written)
        };
        let address = person.email.as_deref().or(is_address.then_some(written));
        let mailbox = address
            .and_then(|address| address.split(['@', '+']).next())
            .map(search_text);

        Self {
            name_in_email: mailbox.as_deref().and_then(|text| name_in(text, &name)),
            name,
            email: address.and_then(EmailKey::new),
            mailbox: mailbox
                .map(|text| text.matches(char::is_alphanumeric).collect::<Box<str>>())
                .filter(|text| !text.is_empty()),
            phone: person.phone.as_deref().and_then(last_digits),
        }
    }
}

/// `jane.doe` still names a Jane Smith. `j.smith` is less than her name, and could be John.
fn name_in(mailbox: &str, name: &Name) -> Option<Box<Name>> {
    let is_in_name = |part: &str| name.words.iter().any(|word| *word.text == *part);
    let parts = || mailbox.split(['.', '_', '-']);
    let has_initial = parts().any(|part| part.len() < 2);
    if parts().count() < 2 || parts().all(is_in_name) || (has_initial && !name.is_blank()) {
        return None;
    }
    Some(Box::new(Name::parse(mailbox)))
}

fn last_digits(phone: &str) -> Option<u32> {
    let digits: String = phone.matches(|c: char| c.is_ascii_digit()).collect();
    let last = &digits[digits.len().checked_sub(PHONE_DIGITS)?..];
    last.parse().ok().filter(|number| *number > 0)
}
