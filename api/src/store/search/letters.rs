//! Which letters a search takes for the same.

use std::{collections::BTreeMap, sync::LazyLock};

use rules::search_text;
use unicode_normalization::UnicodeNormalization;

/// Letters that are written as two. A class in a pattern stands for one letter only.
const LIGATURES: [(char, &str); 8] = [
    ('ß', "ss"),
    ('ẞ', "ss"),
    ('æ', "ae"),
    ('Æ', "ae"),
    ('œ', "oe"),
    ('Œ', "oe"),
    ('þ', "th"),
    ('Þ', "th"),
];

/// The accents that decomposed text has after its letters, as macOS writes it.
const MARKS: &str = "\u{300}\u{301}\u{302}\u{303}\u{304}\u{306}\u{307}\u{308}\u{309}\u{30a}\
                     \u{30b}\u{30c}\u{31b}\u{323}\u{326}\u{327}\u{328}";

const APOSTROPHES: &str = "'’‘ʼ`´′";

/// For `e`: `èéêë…ÈÉÊË…`, and the same for Greek and Cyrillic letters.
static ACCENTED: LazyLock<BTreeMap<char, String>> = LazyLock::new(|| {
    let mut classes = BTreeMap::<char, String>::new();
    let letters = ('\u{c0}'..='\u{24f}')
        .chain('\u{386}'..='\u{4ff}')
        .chain('\u{1e00}'..='\u{1eff}');
    for letter in letters.filter(|c| c.is_alphabetic()) {
        classes.entry(base(letter)).or_default().push(letter);
    }
    classes
});

/// In lower case and without its accent, in its own script.
fn base(letter: char) -> char {
    let bare = letter.to_lowercase().nfd().next().unwrap_or(letter);
    match (bare, search_text(&bare.to_string()).as_bytes()) {
        ('ς', _) => 'σ',
        // Such as ø and ł, whose stroke is no separate mark.
        (..='\u{24f}', [plain]) if plain.is_ascii_lowercase() => char::from(*plain),
        _ => bare,
    }
}

/// SQL for the column's text with no ligatures and no separate accents.
pub(super) fn spelled_out(column: &str) -> String {
    let replacements = LIGATURES
        .into_iter()
        .chain(MARKS.chars().map(|mark| (mark, "")));
    replacements.fold(column.to_owned(), |text, (from, to)| {
        format!("replace({text}, '{from}', '{to}')")
    })
}

/// What matches the word in [`spelled_out`] text, in a regex or else in a glob.
pub(super) fn pattern(word: &str, is_regex: bool) -> String {
    let mut word: String = word.nfc().filter(|c| !MARKS.contains(*c)).collect();
    for (ligature, letters) in LIGATURES {
        word = word.replace(ligature, letters);
    }
    word.chars()
        .map(|character| class(character, is_regex))
        .collect()
}

/// The character in any case and with any accent.
fn class(character: char, is_regex: bool) -> String {
    if APOSTROPHES.contains(character) {
        format!("[{APOSTROPHES}]")
    } else if character.is_alphanumeric() {
        let base = base(character);
        let mut class: String = character
            .to_lowercase()
            .chain(character.to_uppercase())
            .collect();
        if let Some(accented) = ACCENTED.get(&base) {
            class.extend(base.to_uppercase().chain([base]));
            class.push_str(accented);
        }
        format!("[{class}]")
    } else if is_regex && character.is_ascii() {
        format!("\\{character}")
    } else if "*?[".contains(character) {
        format!("[{character}]")
    } else {
        character.to_string()
    }
}
