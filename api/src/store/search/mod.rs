//! Finding part of a word whatever its case and accents, in SQL alone.
//!
//! Other programs write to a labor table, so it can have no search column. Plain text is compared with
//! LIKE. Only text beyond ASCII pays for a pattern in which each letter is the class of its accented forms.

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
    for letter in ('\u{c0}'..='\u{24f}')
        .chain('\u{1e00}'..='\u{1eff}')
        .filter(|c| c.is_alphabetic())
    {
        classes
            .entry(search_text(&letter.to_string()))
            .or_default()
            .push(letter);
    }
    classes
});

/// True if every word is in at least one of the columns.
pub(super) fn all_words(db: &Connection, text: &str, columns: &[impl AsRef<str>]) -> Condition {
    let word_in_any = |word| {
        columns.iter().fold(Condition::any(), |any, column| {
            any.add(has(db, column.as_ref(), word))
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

fn has(db: &Connection, column: &str, word: &str) -> Expr {
    let plain = search_text(word)
        .replace('!', "!!")
        .replace('%', "!%")
        .replace('_', "!_");
    let folded = migration::maintenance::folded(db.get_database_backend(), column);
    let like = Expr::cust(folded).like(LikeExpr::new(format!("%{plain}%")).escape('!'));
    let classes: String = word.chars().map(|c| class(c, db.is_postgres())).collect();
    let (bytes, operator, pattern) = match db.is_postgres() {
        true => (format!("octet_length({column})"), "~", classes),
        false => (
            format!("length(CAST({column} AS BLOB))"),
            "GLOB",
            format!("*{classes}*"),
        ),
    };
    let beyond_ascii = Expr::cust(format!("{bytes} > length({column})"))
        .and(Expr::cust(column.to_owned()).binary(BinOper::Custom(operator), pattern));
    // A word of symbols alone has no plain form, and an empty LIKE would find everyone.
    if plain.is_empty() {
        beyond_ascii
    } else {
        like.or(beyond_ascii)
    }
}

fn class(c: char, regex: bool) -> String {
    if c.is_alphanumeric() {
        let plain = search_text(&c.to_string());
        let mut class: String = c.to_lowercase().chain(c.to_uppercase()).collect();
        if let Some(accented) = ACCENTED.get(&plain).filter(|_| plain.len() == 1) {
            class.extend([plain.as_str(), &plain.to_uppercase(), accented]);
        }
        format!("[{class}]")
    } else if regex && c.is_ascii() {
        format!("\\{c}")
    } else if "*?[".contains(c) {
        format!("[{c}]")
    } else {
        c.to_string()
    }
}
