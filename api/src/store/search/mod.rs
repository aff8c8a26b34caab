//! Finding part of a word whatever its case and accents, in SQL alone.
//!
//! Other programs write to a labor table, so it can have no search column. Plain text is compared
//! with LIKE. Only text beyond ASCII pays for a pattern in which each letter is the class of its
//! accented forms.

mod index;
mod watch;

use std::{collections::BTreeMap, sync::LazyLock};

use rules::search_text;
use sea_orm::{
    Condition, ConnectionTrait, ExprTrait,
    sea_query::{BinOper, Expr, LikeExpr},
};

pub(super) use index::SearchIndex;

use super::connection::Connection;

const MAX_WORDS: usize = 6;

/// For `e`: `èéêë…ÈÉÊË…`.
static ACCENTED: LazyLock<BTreeMap<String, String>> = LazyLock::new(|| {
    let mut classes = BTreeMap::<String, String>::new();
    let latin = ('\u{c0}'..='\u{24f}').chain('\u{1e00}'..='\u{1eff}');
    for letter in latin.filter(|c| c.is_alphabetic()) {
        let plain = search_text(&letter.to_string());
        classes.entry(plain).or_default().push(letter);
    }
    classes
});

/// True if every word is in at least one of the columns.
pub(super) fn all_words(db: &Connection, text: &str, columns: &[impl AsRef<str>]) -> Condition {
    let word_in_any = |word| {
        columns.iter().fold(Condition::any(), |any, column| {
            any.add(has_word(db, column.as_ref(), word))
        })
    };
    words(text)
        .map(word_in_any)
        .fold(Condition::all(), Condition::add)
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    let parts = text.split(|c: char| c.is_whitespace() || c.is_control() || c == ',');
    parts.filter(|word| !word.is_empty()).take(MAX_WORDS)
}

fn has_word(db: &Connection, column: &str, word: &str) -> Expr {
    let plain = search_text(word)
        .replace('!', "!!")
        .replace('%', "!%")
        .replace('_', "!_");
    let folded = migration::maintenance::folded(db.get_database_backend(), column);
    let like = Expr::cust(folded).like(LikeExpr::new(format!("%{plain}%")).escape('!'));

    let is_postgres = db.is_postgres();
    let classes: String = word
        .chars()
        .map(|c| character_class(c, is_postgres))
        .collect();
    let text = Expr::cust(column.to_owned());
    let (byte_count, matches_pattern) = if is_postgres {
        let regex = text.binary(BinOper::Custom("~"), classes);
        (format!("octet_length({column})"), regex)
    } else {
        let glob = text.binary(BinOper::Custom("GLOB"), format!("*{classes}*"));
        (format!("length(CAST({column} AS BLOB))"), glob)
    };
    let beyond_ascii = Expr::cust(format!("{byte_count} > length({column})")).and(matches_pattern);
    // A word of symbols alone has no plain form, and an empty LIKE would find everyone.
    if plain.is_empty() {
        beyond_ascii
    } else {
        like.or(beyond_ascii)
    }
}

/// What matches the character in any case and with any accent, in a regex or else in a glob.
fn character_class(character: char, is_regex: bool) -> String {
    if character.is_alphanumeric() {
        let plain = search_text(&character.to_string());
        let mut class: String = character
            .to_lowercase()
            .chain(character.to_uppercase())
            .collect();
        if plain.len() == 1
            && let Some(accented) = ACCENTED.get(&plain)
        {
            class.extend([plain.as_str(), &plain.to_uppercase(), accented]);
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
