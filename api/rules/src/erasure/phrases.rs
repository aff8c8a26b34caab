//! The words that name a person in a sentence, and what stands in their place.

use std::collections::BTreeSet;

use super::{BLANK, Dossier, Eraser, NO_NAME, redactor::Redactor};
use crate::{LaborId, Problem, people::labor_ids::stem, search_text};

/// A word with fewer letters than this says nothing by itself.
const SHORTEST_WORD: usize = 3;
/// From this length on, one word is taken to be no one else's, and no ordinary word.
const DISTINCT_LENGTH: usize = 12;

impl Dossier {
    /// Each of their Labor IDs that has a word of their name or mailbox in it, or is cut from one.
    pub(super) fn ids_from_their_name(&self) -> BTreeSet<LaborId> {
        let mailboxes = self
            .emails
            .iter()
            .filter_map(|email| email.split('@').next());
        let stems: Vec<String> = self
            .names
            .iter()
            .map(String::as_str)
            .chain(mailboxes)
            .filter_map(stem)
            .collect();
        let is_made = |id: &LaborId| {
            let id = search_text(id.as_str()).to_ascii_uppercase();
            let cut = id.trim_end_matches(|letter: char| letter.is_ascii_digit());
            let is_telling =
                |word: &str| word.len() >= SHORTEST_WORD && word.contains(char::is_alphabetic);
            stems.iter().any(|stem| {
                (!cut.is_empty()
                    && (stem == cut || (cut.len() >= SHORTEST_WORD && stem.starts_with(cut))))
                    || stem
                        .split('.')
                        .any(|word| is_telling(word) && id.contains(word))
            })
        };

        let on_rows = self.rows.values().flatten().map(|labor| &labor.labor_id);
        on_rows
            .chain(&self.linked_ids)
            .filter(|id| is_made(id))
            .cloned()
            .collect()
    }

    /// Each phrase that names them, with what replaces it, and whether it can be no one else's.
    fn phrases(&self, ids: &BTreeSet<LaborId>) -> Vec<(String, String, bool)> {
        let is_own = |text: &str| !self.others.contains(&search_text(text));
        let mut phrases = Vec::new();

        for name in &self.names {
            let is_own = is_own(name) && is_distinct(name);
            phrases.push((name.clone(), NO_NAME.to_owned(), is_own));
            if !name.is_ascii() {
                phrases.push((search_text(name), NO_NAME.to_owned(), is_own));
            }
            if let Some((given, family)) = name.rsplit_once(' ') {
                phrases.push((format!("{family}, {given}"), NO_NAME.to_owned(), is_own));
            }
        }
        for email in &self.emails {
            phrases.push((email.clone(), BLANK.to_owned(), is_own(email)));
        }

        // A short one is taken only where a sentence says what it is.
        let subjects = self
            .logins
            .values()
            .map(|subject| ("login", subject.as_str()));
        let ids = ids
            .iter()
            .flat_map(|id| [("Labor", id.as_str()), ("ID", id.as_str())]);
        let user_names = self
            .user_names
            .iter()
            .map(|name| ("userName", name.as_str()));
        for (noun, text) in subjects.chain(user_names).chain(ids) {
            phrases.push(if is_distinct(text) {
                (text.to_owned(), BLANK.to_owned(), is_own(text))
            } else {
                (
                    format!("{noun} {text}"),
                    format!("{noun} {BLANK}"),
                    is_own(text),
                )
            });
        }
        phrases
    }

    /// Whether a text may name them. It may be JSON.
    pub fn sieve(&self) -> Result<impl Fn(&str) -> bool + use<>, Problem> {
        let ids = self.ids_from_their_name();
        let phrases = self.phrases(&ids).into_iter().map(|(phrase, ..)| phrase);
        let bare_ids = ids.iter().map(LaborId::to_string);
        let redactor = Redactor::new(
            phrases
                .chain(bare_ids)
                .map(|phrase| (phrase, String::new()))
                .collect(),
        )?;
        Ok(move |text: &str| redactor.may_occur_in(text))
    }

    /// For a person who is erased.
    pub fn into_eraser(self) -> Result<Eraser, Problem> {
        self.eraser(true)
    }

    /// For a sign-up that was rejected. Anyone may have typed its name and email, so they are taken
    /// out of its own records only.
    pub fn into_eraser_of_own_records(self) -> Result<Eraser, Problem> {
        self.eraser(false)
    }

    fn eraser(self, reaches_others: bool) -> Result<Eraser, Problem> {
        let ids = self.ids_from_their_name();
        let mut anywhere = Vec::new();
        let mut in_own = Vec::new();
        for (phrase, replacement, is_own) in self.phrases(&ids) {
            if is_own && reaches_others {
                anywhere.push((phrase.clone(), replacement.clone()));
            }
            in_own.push((phrase, replacement));
        }

        let words = self.names.iter().flat_map(|name| name.split([' ', ',']));
        let words = words.filter(|word| word.chars().count() >= SHORTEST_WORD);
        let mut in_remarks = in_own.clone();
        in_remarks.extend(words.map(|word| (word.to_owned(), BLANK.to_owned())));

        Ok(Eraser {
            anywhere: Redactor::new(anywhere)?,
            in_own: Redactor::new(in_own)?,
            in_remarks: Redactor::new(in_remarks)?,
            labor_ids: ids,
            dossier: self,
        })
    }
}

/// Whether it is long enough, or has enough parts, to mean nothing else in a sentence.
fn is_distinct(text: &str) -> bool {
    let has_parts = text
        .trim()
        .contains(|letter: char| !letter.is_ascii_alphanumeric());
    has_parts || text.len() >= DISTINCT_LENGTH
}
