//! One part of a name, and the ways in which another can be the same part.

use compact_str::CompactString;

use super::nicknames::{Parsed, formal_names, is_short_for};

/// What transliterations and keyboards without accents disagree on, in the order of replacement.
const SPELLINGS: [(&str, &str); 11] = [
    ("ae", "a"),
    ("oe", "o"),
    ("ue", "u"),
    ("ou", "u"),
    ("ph", "f"),
    ("sch", "sh"),
    ("ck", "k"),
    ("x", "ks"),
    ("w", "v"),
    ("y", "i"),
    ("kh", "h"),
];

/// In lower-case ASCII letters. They are held inline, since comparing mostly waits for memory.
#[derive(Debug)]
pub(super) struct Word {
    pub text: CompactString,
    /// Equal for the usual spellings of one name.
    pub sound: CompactString,
    /// A bit for each letter that it has, which rules out most other words at once.
    letters: u32,
    parsed: Parsed,
}

/// How two words are the same part of a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Accord {
    Same,
    Spelling,
    Nickname,
    Typos(usize),
    Initial,
}

impl Word {
    pub fn new(text: &str) -> Self {
        Self {
            text: text.into(),
            sound: sound(text).into(),
            letters: letter_bits(text),
            parsed: Parsed::default(),
        }
    }

    pub fn is_initial(&self) -> bool {
        self.text.len() == 1
    }

    pub fn starts_like(&self, other: &Self) -> bool {
        self.text.as_bytes().first() == other.text.as_bytes().first()
    }

    /// Whether two typos could make this of it, which is far cheaper to ask than making a word.
    pub fn has_letters_like(&self, text: &str) -> bool {
        (self.letters ^ letter_bits(text)).count_ones() <= 4
    }

    /// With a capital, for a sentence.
    pub fn shown(&self) -> String {
        let (first, rest) = self.text.split_at(1);
        first.to_ascii_uppercase() + rest
    }

    /// A surname has no nicknames, and is not written as an initial.
    pub fn as_surname(&self, other: &Self) -> Option<Accord> {
        if self.is_initial() || other.is_initial() {
            return None;
        }
        self.spelled_as(other).or_else(|| self.mistyped_as(other))
    }

    pub fn as_given_name(&self, other: &Self) -> Option<Accord> {
        if self.is_initial() || other.is_initial() {
            return (self.starts_like(other)).then_some(Accord::Initial);
        }
        self.spelled_as(other)
            .or_else(|| self.is_nickname(other).then_some(Accord::Nickname))
            .or_else(|| self.mistyped_as(other))
    }

    fn spelled_as(&self, other: &Self) -> Option<Accord> {
        if self.text == other.text {
            return Some(Accord::Same);
        }
        (self.sound == other.sound).then_some(Accord::Spelling)
    }

    /// Short names lie close together, as Lara and Tara do, and few typos are in a first letter.
    fn mistyped_as(&self, other: &Self) -> Option<Accord> {
        let starts_alike = self.starts_like(other);
        let allowed = match self.text.len().max(other.text.len()) {
            8.. if starts_alike => 2,
            4.. if starts_alike => 1,
            7.. => 1,
            _ => 0,
        };
        // A typo takes away one letter at most, and brings one.
        let only_one_has = (self.letters ^ other.letters).count_ones() as usize;
        if only_one_has > 2 * allowed || self.text.len().abs_diff(other.text.len()) > allowed.max(1)
        {
            return None;
        }
        let typos = strsim::osa_distance(&self.text, &other.text);
        // Daniel and Daniella, or Alexander and Alexandra, differ on purpose.
        let stem = self.text.len().min(other.text.len()).saturating_sub(2);
        if typos > 1 && self.text[..stem] == other.text[..stem] {
            return None;
        }
        let is_transposed = typos == 1 && only_one_has == 0;
        (typos <= allowed || is_transposed).then_some(Accord::Typos(typos))
    }

    fn is_nickname(&self, other: &Self) -> bool {
        let own = (&*self.text, &self.parsed);
        let theirs = (&*other.text, &other.parsed);
        is_short_for(own, theirs) || is_short_for(theirs, own)
    }

    /// The letters that it may start with when it is written in full.
    pub fn initials(&self) -> impl Iterator<Item = &str> {
        let formal = formal_names(&self.text).iter().map(|name| &name[..1]);
        [&self.text[..1], &self.sound[..1]]
            .into_iter()
            .chain(formal)
    }
}

/// The words that can be a given name or a surname, each with its place. The K. of Mary K. Lowe is
/// no Kevin.
pub(super) fn parts(words: &[Word]) -> impl Iterator<Item = (usize, &Word)> {
    let is_inner = |index: usize| index > 0 && index + 1 < words.len();
    let placed = words.iter().enumerate();
    placed.filter(move |(index, word)| !(is_inner(*index) && word.is_initial()))
}

fn letter_bits(word: &str) -> u32 {
    let bit = |letter: u8| 1 << (letter % 32);
    word.bytes().fold(0, |bits, letter| bits | bit(letter))
}

fn sound(word: &str) -> String {
    let mut sound = word.to_owned();
    for (spelling, plain) in SPELLINGS {
        if sound.contains(spelling) {
            sound = sound.replace(spelling, plain);
        }
    }
    if sound.ends_with("ej") || sound.ends_with("ij") {
        sound.pop();
        sound.push('i');
    }

    // Sarah, Thomas and Phillip are Sara, Tomas and Filip.
    let mut letters = String::with_capacity(sound.len());
    for letter in sound.chars() {
        let last = letters.chars().next_back();
        let is_silent = letter == 'h' && last.is_some_and(|last| !"csz".contains(last));
        if last != Some(letter) && !is_silent {
            letters.push(letter);
        }
    }
    letters
}
