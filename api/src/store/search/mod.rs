//! Finding part of a word whatever its case and accents, in SQL alone.
//!
//! Other programs write to a labor table, so it can have no search column. Plain text is compared
//! with LIKE. Only text beyond ASCII pays for a pattern in which each letter is the class of its
//! accented forms.

mod letters;

use std::cmp::Reverse;

use rules::search_text;
use sea_orm::{
    Condition, ConnectionTrait, ExprTrait,
    sea_query::{BinOper, Expr, LikeExpr},
};

use super::connection::Connection;
use letters::{pattern, spelled_out};

const MAX_WORDS: usize = 6;

/// True if every word of one of the text's readings is in at least one of the columns.
pub(super) fn all_words(db: &Connection, text: &str, columns: &[impl AsRef<str>]) -> Condition {
    let word_in_any = |word| {
        columns.iter().fold(Condition::any(), |any, column| {
            any.add(has_word(db, column.as_ref(), word))
        })
    };
    let has_all = |reading| {
        // The longest is likely the rarest, and most rows are then turned down by it alone.
        let mut words: Vec<&str> = words(reading).collect();
        words.sort_by_key(|word| Reverse(word.len()));
        words
            .into_iter()
            .map(word_in_any)
            .fold(Condition::all(), Condition::add)
    };
    readings(text)
        .into_iter()
        .map(has_all)
        .fold(Condition::any(), Condition::add)
}

/// The same test as [`all_words`], for a database whose SQL is not asked to make it.
pub(super) fn matcher(text: &str) -> impl Fn(&str) -> bool + use<> {
    let plain_or_as_it_is = |word: &str| match search_text(word) {
        plain if plain.trim().is_empty() => word.to_owned(),
        plain => plain.trim().to_owned(),
    };
    let readings: Vec<Vec<String>> = readings(text)
        .into_iter()
        .map(|reading| words(reading).map(plain_or_as_it_is).collect())
        .collect();
    move |line| {
        let plain = search_text(line);
        let has = |word: &String| plain.contains(word) || line.contains(word);
        readings.iter().any(|words| words.iter().all(has))
    }
}

/// A pasted `Name <address>` finds by either: a Labor may have no email, or another name.
fn readings(text: &str) -> Vec<&str> {
    let pasted = text
        .trim_end_matches([';', ','])
        .strip_suffix('>')
        .and_then(|rest| rest.rsplit_once('<'));
    let Some((name, address)) = pasted.filter(|(_, address)| address.contains('@')) else {
        return vec![text];
    };
    let name = name.trim().trim_matches(['"', '\'']);
    let both = [address.trim_start_matches("mailto:"), name];
    both.into_iter()
        .filter(|part| words(part).next().is_some())
        .collect()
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
    // SQLite's LIKE knows no case, and digits have none.
    let folded = if db.is_postgres() && plain.contains(|c: char| c.is_ascii_alphabetic()) {
        migration::maintenance::folded(db.get_database_backend(), column)
    } else if db.is_postgres() {
        format!(r#"({column} COLLATE "C")"#)
    } else {
        column.to_owned()
    };
    let like = Expr::cust(folded).like(LikeExpr::new(format!("%{plain}%")).escape('!'));

    let is_postgres = db.is_postgres();
    let classes = pattern(word, is_postgres);
    let text = Expr::cust(spelled_out(column));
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
