//! Replacing phrases in free text.

use std::cmp::Reverse;

use regex::{Regex, RegexBuilder};

use crate::{ErrorCode, Problem};

/// What joins the parts of an email, an ID or a double name.
const JOINERS: [char; 4] = ['.', '-', '_', '@'];

/// Finds whole phrases, whatever their case.
pub(super) struct Redactor {
    /// None if there is nothing to find.
    phrases: Option<Regex>,
    /// One for each group of the pattern.
    replacements: Vec<String>,
}

impl Redactor {
    /// Each phrase comes with what replaces it.
    pub fn new(mut pairs: Vec<(String, String)>) -> Result<Self, Problem> {
        pairs.retain(|(phrase, _)| !phrase.trim().is_empty());
        pairs.sort_by_key(|(phrase, _)| Reverse(phrase.len()));
        let (phrases, replacements): (Vec<String>, Vec<String>) = pairs.into_iter().unzip();

        let groups: Vec<String> = phrases
            .iter()
            .map(|phrase| format!("({})", regex::escape(phrase)))
            .collect();
        let build = || {
            RegexBuilder::new(&groups.join("|"))
                .case_insensitive(true)
                .build()
        };
        let phrases = (!groups.is_empty()).then(build).transpose().map_err(|_| {
            Problem::new(
                ErrorCode::LimitExceeded,
                "They have had too many names to search for.",
            )
        })?;
        Ok(Self {
            phrases,
            replacements,
        })
    }

    /// Whether [`Self::redact`] could change it, or any part of it. It may be JSON.
    pub fn may_occur_in(&self, text: &str) -> bool {
        let phrases = self.phrases.as_ref();
        phrases.is_some_and(|phrases| phrases.is_match(text) || text.contains('\\'))
    }

    pub fn redact(&self, text: &mut String) {
        let Some(phrases) = &self.phrases else { return };
        let redacted = phrases.replace_all(text, |groups: &regex::Captures| {
            let found = groups.get_match();
            let group = groups.iter().skip(1).position(|group| group.is_some());
            let is_whole = is_apart(text[..found.start()].chars().rev())
                && is_apart(text[found.end()..].chars());
            match group.filter(|_| is_whole) {
                Some(group) => self.replacements[group].clone(),
                None => found.as_str().to_owned(),
            }
        });
        *text = redacted.into_owned();
    }
}

/// Whether these letters, read away from a phrase, do not go on with its word.
fn is_apart(mut letters: impl Iterator<Item = char>) -> bool {
    match letters.next() {
        Some(joiner) if JOINERS.contains(&joiner) => {
            !letters.next().is_some_and(char::is_alphanumeric)
        }
        next => !next.is_some_and(char::is_alphanumeric),
    }
}

#[cfg(test)]
mod tests {
    use super::Redactor;

    fn redacted(text: &str) -> String {
        let phrases = ["José Núñez", "jose@example.com", "JOSE.NUNEZ", "a+b (c)"];
        let redactor = Redactor::new(
            phrases
                .map(|phrase| (phrase.to_owned(), "X".to_owned()))
                .into(),
        );
        let mut text = text.to_owned();
        redactor.unwrap().redact(&mut text);
        text
    }

    #[test]
    fn a_phrase_goes_in_any_case_and_at_the_end_of_a_sentence() {
        assert_eq!(
            redacted("JOSÉ NÚÑEZ (Jose@Example.com) is Labor jose.nunez."),
            "X (X) is Labor X."
        );
        assert_eq!(redacted("José Núñez's a+b (c)"), "X's X");
    }

    #[test]
    fn someone_whose_name_only_contains_it_stays() {
        for other in [
            "José Núñez-Ruiz",
            "maria.jose@example.com",
            "jose@example.com.mx",
            "JOSE.NUNEZ2",
        ] {
            assert_eq!(redacted(other), other);
        }
    }
}
