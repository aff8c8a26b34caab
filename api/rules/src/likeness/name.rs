//! A name, taken apart.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::word::Word;
use crate::search_text;

const TITLES: &str = "mr mrs ms miss mx dr prof sir rev eng ing dipl mag herr frau mme mlle sra \
                      srta dra capt sgt lt";
const SUFFIXES: &str = "phd md pe esq mba cmrp pmp rn cpa bsc msc";
/// Each with the generation that it stands for.
const GENERATIONS: [(&str, u8); 9] = [
    ("sr", 1),
    ("snr", 1),
    ("senior", 1),
    ("jr", 2),
    ("jnr", 2),
    ("junior", 2),
    ("ii", 2),
    ("iii", 3),
    ("iv", 4),
];
/// Half of a country shares them, so they are no part that could agree.
const PARTICLES: &str = "van von der den de del della di da das dos du la le el al bin ibn ter \
                         ten zu y";

/// More are a sentence, and would only cost time.
const MAX_WORDS: usize = 8;
const MAX_LETTERS: usize = 40;

/// Given names first, as far as that can be told.
#[derive(Debug, Default)]
pub(super) struct Name {
    /// Without titles, suffixes, particles and notes in brackets.
    pub words: SmallVec<[Word; 2]>,
    /// The words and the particles run together, if there are not just two.
    pub unspaced: Option<Box<str>>,
    /// In their order.
    pub digits: Option<Box<str>>,
    /// Of a father or a son.
    pub generation: Option<u8>,
}

impl Name {
    pub fn parse(text: &str) -> Self {
        let plain = search_text(&without_notes(text));
        let mut generation = None;
        let mut clauses: Vec<Vec<String>> = plain.split(',').map(tokens).collect();
        let is_only_clause = clauses.len() == 1;
        for (index, clause) in clauses.iter_mut().enumerate() {
            let keep = match index {
                0 if is_only_clause => 2,
                0 => 1,
                _ => 0,
            };
            trim_ends(clause, keep, &mut generation);
        }
        clauses.retain(|clause| !clause.is_empty());
        if let [last, first, ..] = &mut clauses[..] {
            std::mem::swap(last, first);
        }

        let mut all = clauses.concat();
        all.truncate(MAX_WORDS);
        let is_particle =
            |index: usize| (1..all.len() - 1).contains(&index) && is_among(PARTICLES, &all[index]);
        let words = (0..all.len()).filter(|index| !is_particle(*index));
        let digits: Box<str> = plain.matches(|c: char| c.is_ascii_digit()).collect();
        Self {
            words: words.map(|index| Word::new(&all[index])).collect(),
            unspaced: (all.len() != 2).then(|| all.concat().into()),
            digits: (!digits.is_empty()).then_some(digits),
            generation,
        }
    }

    /// Whether it has no letters, as a Labor that is named by its number.
    pub fn is_blank(&self) -> bool {
        self.words.is_empty()
    }

    /// All its letters, in their order.
    pub fn letters(&self) -> Cow<'_, str> {
        match &self.unspaced {
            Some(letters) => Cow::Borrowed(letters),
            None => self.words.iter().map(|word| &*word.text).collect(),
        }
    }
}

fn is_among(list: &str, token: &str) -> bool {
    list.split(' ').any(|listed| listed == token)
}

/// Takes titles off the start and suffixes off the end, as long as `keep` words remain.
fn trim_ends(tokens: &mut Vec<String>, keep: usize, generation: &mut Option<u8>) {
    while tokens.len() > keep.min(1) && is_among(TITLES, &tokens[0]) {
        tokens.remove(0);
    }
    while tokens.len() > keep
        && let Some(last) = tokens.last()
    {
        match GENERATIONS.iter().find(|(suffix, _)| suffix == last) {
            Some((_, number)) => *generation = Some(*number),
            None if is_among(SUFFIXES, last) => {}
            None => return,
        }
        tokens.pop();
    }
}

/// An apostrophe splits no word, nor does the `?` that a save has made of a letter.
fn tokens(clause: &str) -> Vec<String> {
    clause
        .replace("ph.d", "phd")
        .replace(['\'', '`', '?'], "")
        .split(|c: char| !c.is_ascii_alphabetic())
        .filter(|token| !token.is_empty())
        .map(|token| token.chars().take(MAX_LETTERS).collect())
        .collect()
}

/// Without "(night shift)" or "[old]".
fn without_notes(text: &str) -> String {
    let mut depth = 0_usize;
    let outside = |c: char| match c {
        '(' | '[' | '{' | '（' => {
            depth += 1;
            Some(' ')
        }
        ')' | ']' | '}' | '）' => {
            depth = depth.saturating_sub(1);
            None
        }
        _ => (depth == 0).then_some(c),
    };
    text.chars().filter_map(outside).collect()
}
